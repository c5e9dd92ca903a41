// Columns to graphs, for the rows that need no error and no warning.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "language/graph.hpp"
#include "language/name_index.hpp"
#include "rows/column.hpp"

namespace isalhg {

// Only `edges` must be given. A meaning ~k is the k-th text among ids, and `words[k]` otherwise.
struct GraphColumns {
  Column edges, num_nodes, nodes, node_labels, edge_labels, roles;
  std::vector<std::string> words;
  bool is_ordered = false;  // Then the members' places are their roles.
};

struct AssembledRow {
  Graph graph;
  std::vector<int64_t> ids;  // Empty if they are 0, 1, 2, ...
  int empty_edges = 0, repeated_members = 0;
};

// Gives what `parse_plain` in Python gives, which reads every row that this one turns down.
class Assembler {
 public:
  explicit Assembler(const GraphColumns& columns);

  bool run(int64_t row, AssembledRow& result);

 private:
  bool number_nodes(int64_t row, std::vector<int64_t>& ids);
  bool collect_ids(const Column& column, Stretch stretch, std::vector<int64_t>& ids);
  int node_of(int64_t id) const;
  bool list_members(int64_t row, Lists& members) const;
  bool list_roles(int64_t row, std::vector<int>& roles);
  bool label(int64_t row, Graph& graph);
  int name_of(int64_t meaning);
  void forget_names();

  const GraphColumns& columns_;
  int64_t num_nodes_ = 0;
  bool ids_are_nodes_ = true;
  std::unordered_map<int64_t, int> node_of_id_;

  std::vector<std::string> names_;
  NameIndex name_index_;
  std::vector<int> known_names_;  // By meaning, counted from the last word.
  std::vector<size_t> known_meanings_;
};

}  // namespace isalhg
