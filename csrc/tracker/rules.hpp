// Which instructions keep a row within the constraints, and how far it is from a legal end.
#pragma once

#include <vector>

#include "tracker/partial_graph.hpp"
#include "tracker/pieces.hpp"

namespace isalhg {

struct Constraints {
  std::vector<int> arities;  // Empty allows all.
  int min_nodes, max_nodes;
  bool connected;
};

class Rules {
 public:
  static constexpr int kNever = 1 << 30;

  Rules(const Pieces& pieces, Constraints constraints);

  // Whether `instruction` makes no aliased or duplicate edge.
  bool allows(const PartialGraph& graph, Instruction instruction) const;
  bool always_allows(Instruction instruction) const;
  // The rules that need no partial graph: arities and connectedness.
  bool may_ever_allow(Instruction instruction) const;
  // The last edge is a duplicate, which only a label or a role can mend.
  bool owes_label(const PartialGraph& graph) const {
    return tells_edges_apart_ && graph.last_is_duplicate() &&
           can_differ(graph, graph.given_to_last());
  }
  // Whether the node range can be reached from here.
  bool can_grow(int num_nodes, int ring_size) const {
    return tokens_to_grow(num_nodes, ring_size) < kNever;
  }
  bool can_end_later(const PartialGraph& graph) const;
  bool can_end_now(const PartialGraph& graph) const {
    return graph.machine().num_nodes() >= constraints_.min_nodes && !owes_label(graph);
  }

  // Tokens that are enough to end a graph that can end, the end token included. Above 1, some
  // allowed one-instruction token lowers it: that is why a length limit can be kept.
  int tokens_to_end(const PartialGraph& graph) const;
  int most_tokens_to_end() const { return most_tokens_to_end_; }

 private:
  // The ways to finish an edge of which so much is open, counted up to kNever.
  int completions(bool label_is_open, int open_roles) const;
  bool can_differ(const PartialGraph& graph, PartialGraph::Given given) const;
  bool allows_label(const PartialGraph& graph, Instruction instruction) const;
  // Tokens that are enough to reach the node range, wherever the pointers are.
  int tokens_to_grow(int num_nodes, int ring_size) const;
  template <class MovesToSpread>
  int cheapest_growth(int num_nodes, int ring_size, MovesToSpread moves_to_spread) const;

  Constraints constraints_;
  int num_edge_labels_, num_roles_;
  bool tells_edges_apart_;
  std::vector<Instruction> growths_;  // For each j, the allowed Vi,j with the least i.
  int widest_ = 1;                    // Their largest i: a larger ring is no better.
  std::vector<int> tokens_to_grow_;   // By node count, then ring size.
  int most_tokens_to_end_ = 0;
};

}  // namespace isalhg
