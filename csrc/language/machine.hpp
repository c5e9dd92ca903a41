// The interpreter: a ring of nodes, pointers into it, and the edges inserted so far.
#pragma once

#include <string>
#include <vector>

#include "language/graph.hpp"
#include "language/parser.hpp"

namespace isalhg {

class Machine {
 public:
  static constexpr int kNoLabel = Graph::kNoLabel;

  Machine() { start_component(); }
  // Back to the start, with its buffers kept.
  void reset();

  // Fails only past a size limit.
  void run(Instruction instruction);
  // `run` for Pi and Ni, inline for loops that try many moves. The opposite move takes it back.
  void move(int index, bool forward) {
    if (index > size_of(pointers_)) wake_pointers(index);
    int& node = pointers_[index - 1];
    node = forward ? next_[node] : previous_[node];
  }

  // What `undo` needs to take back an instruction other than a move.
  struct Mark {
    int start, next_to_label, node_labels, edge_labels, members_awaiting_roles;
    bool edge_awaits_label;
    int64_t pointers_read;
    std::vector<int> pointers;  // Only before `.`, which forgets them.
  };
  // Call before `run(instruction)`. Instructions are undone last first.
  void mark(Instruction instruction, Mark& mark) const;
  void undo(Instruction instruction, const Mark& mark);

  int num_nodes() const { return size_of(next_); }
  int ring_size() const { return num_nodes() - start_; }
  bool is_connected() const { return start_ == 0; }
  bool edge_awaits_label() const { return edge_awaits_label_; }
  int members_awaiting_roles() const { return members_awaiting_roles_; }
  int next(int node) const { return next_[node]; }
  int previous(int node) const { return previous_[node]; }
  // The node under pointer `index`, counted from 1.
  int pointer(int index) const {
    return index <= size_of(pointers_) ? pointers_[index - 1] : start_;
  }
  // One edge for each V and C, duplicates included: a label or role may yet tell them apart.
  const Lists& insertions() const { return graph_.edges; }
  // Indices into the program's label names, or kNoLabel.
  int node_label(int node) const {
    return node < size_of(node_labels_) ? node_labels_[node] : kNoLabel;
  }
  int insertion_label(int index) const {
    return index < size_of(edge_labels_) ? edge_labels_[index] : kNoLabel;
  }
  // Of the member at this place in `insertions().items`.
  int roles_at(int incidence) const {
    return incidence < size_of(roles_) ? roles_[incidence] : kNoLabel;
  }
  // The place in its sorted edge of the member that gets the last edge's k-th role instruction.
  int place_of_role(int k) const;

  // Duplicate edges are still there.
  void result(const std::vector<std::string>& label_names, Graph& graph) const;

 private:
  void start_component();
  void wake_pointers(int count);
  void remove_last_node();
  void count_pointers(int count);
  void insert_edge(int pointers, int new_nodes);
  void drop_aliases_from_role_order();
  int& next_roles();

  std::vector<int> next_, previous_;
  std::vector<int> pointers_;  // Pointers past the end have not moved from `start_`.
  int start_ = 0;
  Graph graph_;
  std::vector<int> node_labels_, edge_labels_, roles_;  // Grown when a label arrives.
  // Each edge's members in the order in which they get roles: by pointer, and then the new ones.
  std::vector<int> role_order_;
  int members_awaiting_roles_ = 0;
  int next_to_label_ = 0;  // Node labels go to the nodes of the last V or `.`, in order.
  bool edge_awaits_label_ = false;
  int64_t pointers_read_ = 0;
};

Machine execute(const Program& program);

// Keeps its buffers between strings. One for each thread.
class Decoder {
 public:
  // Overwrites `graph`, and reuses its memory. Throws InputError.
  void run(std::string_view text, bool drop_singletons, Graph& graph);

 private:
  Parser parser_;
  Machine machine_;
};

Graph decode(std::string_view text, bool drop_singletons);

}  // namespace isalhg
