// The fixed actions of a pointer model, and the steps that are made of them.
#pragma once

#include <string>
#include <vector>

#include "language/lists.hpp"

namespace isalhg {

// After these come the closings with 0, 1, ... new nodes, the node labels, the edge labels and the
// roles.
enum Action { kEnd, kComponent, kMoveAnchor, kLookFar, kFirstClosing };

struct Step {
  static constexpr int kPick = -1;
  static constexpr int kScaffoldEnd = -2;  // No choice: all steps before it are given.

  int action;
  int node = 0;  // Of a pick.
};

// What the steps may assume about the order of edges. Every string can be read under each.
enum class Order { kAny, kSweep, kGrow };

struct Alphabet {
  int max_arity;
  // As they are spelled. Where there is any label, the empty word for no label is among them.
  std::vector<std::string> node_labels, edge_labels, roles;
  Order order;

  int first_node_label() const { return kFirstClosing + max_arity; }
  int first_edge_label() const { return first_node_label() + size_of(node_labels); }
  int first_role() const { return first_edge_label() + size_of(edge_labels); }
  int num_actions() const { return first_role() + size_of(roles); }
};

}  // namespace isalhg
