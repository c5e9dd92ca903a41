// The text that an encoder writes.
#pragma once

#include <string>
#include <vector>

#include "encoder/ring.hpp"
#include "language/errors.hpp"
#include "language/graph.hpp"
#include "language/instruction.hpp"

namespace isalhg {

// Writes label and role tokens only for the kinds that the graph has.
class Tape {
 public:
  void reset(const Graph& graph) {
    graph_ = &graph;
    text_.clear();
    length_ = 0;
  }

  // Retreats before advances, each by ascending pointer.
  void move(const Moves& moves) {
    for (int pointer = 0; pointer < size_of(moves); ++pointer) {
      if (moves[pointer] < 0) write({Op::kRetreat, pointer + 1}, -moves[pointer]);
    }
    for (int pointer = 0; pointer < size_of(moves); ++pointer) {
      if (moves[pointer] > 0) write({Op::kAdvance, pointer + 1}, moves[pointer]);
    }
  }
  void insert(int pointers, int new_nodes, int label) {
    write({new_nodes > 0 ? Op::kGrow : Op::kConnect, pointers, new_nodes}, 1);
    if (!graph_->edge_labels.empty()) write({Op::kEdgeLabel, label}, 1);
  }
  // Follows `insert`, while `ring` has the pointers on the placed members.
  template <class RoleOf>
  void give_roles(const Ring& ring, int pointers, const std::vector<int>& new_nodes,
                  RoleOf role_of) {
    if (graph_->roles.empty()) return;
    for (int pointer = 0; pointer < pointers; ++pointer) {
      write({Op::kRoles, role_of(ring.node_under(pointer))}, 1);
    }
    for (int node : new_nodes) write({Op::kRoles, role_of(node)}, 1);
  }
  void start_component() { write({Op::kComponent}, 1); }
  void label_node(int label) {
    if (!graph_->node_labels.empty()) write({Op::kNodeLabel, label}, 1);
  }

  // The text since the last call.
  std::string take() {
    std::string text = text_;
    text_.clear();
    return text;
  }
  // Instructions since `reset`.
  int64_t length() const { return length_; }

 private:
  void write(Instruction instruction, int times) {
    check_limit(length_ += times, kMaxInstructions, "instructions in one string");
    const auto& names = instruction.op == Op::kRoles ? graph_->role_names : graph_->label_names;
    while (times-- > 0) append_instruction(text_, instruction, names);
  }

  const Graph* graph_ = nullptr;
  std::string text_;
  int64_t length_ = 0;
};

}  // namespace isalhg
