// Writes edges in an order that the caller has chosen, with the pointer moves that they need.
#pragma once

#include <vector>

#include "encoder/parking.hpp"
#include "encoder/tape.hpp"

namespace isalhg {

class Scribe {
 public:
  explicit Scribe(Tape& tape) : tape_(tape) {}

  // Begins a component. Its nodes are numbers below `capacity`.
  void start(int capacity, int node) { ring_.reset(capacity, node); }
  void start(int capacity, const HeadStart& head) { ring_.reset(capacity, head); }

  // Pointer 1 goes to `anchor`, and the next ones to `others` by rule C1. Returns the moves made.
  template <class RoleOf>
  Cost write(int anchor, Span others, const std::vector<int>& new_nodes, int label,
             RoleOf role_of) {
    targets_.clear();
    for (int node : others) targets_.push_back(ring_.position(node));
    const Span targets = span_of(targets_);
    const Cost cost = targets.size() ? parking_.cost(ring_, 1, targets, kUnreachable) : 0;
    parking_.moves(ring_, 1, targets, cost, moves_);
    moves_[0] = ring_.shortest_steps(ring_.pointer_position(0), ring_.position(anchor));
    tape_.move(span_of(moves_));
    ring_.move(moves_);
    tape_.insert(1 + others.size(), size_of(new_nodes), label);
    tape_.give_roles(
        1 + others.size(), [&](int pointer) { return ring_.node_under(pointer); }, new_nodes,
        role_of);
    ring_.insert(new_nodes);
    return cost + std::abs(moves_[0]);
  }

 private:
  Tape& tape_;
  Ring ring_;
  Parking parking_;
  Moves moves_;
  std::vector<int> targets_;
};

}  // namespace isalhg
