// What the canonical search works on: a hypergraph's Levi graph, or a part of one.
#pragma once

#include <numeric>
#include <tuple>
#include <vector>

#include "language/lists.hpp"

namespace isalhg {

// Neighbours never share a colour. Only the order of the colours matters, not their values.
struct ColouredGraph {
  Lists neighbours;
  std::vector<int> colours;

  int size() const { return size_of(colours); }
};

// The neighbour lists after renaming order[p] to p: equal exactly when the renamed graphs are.
struct Certificate {
  std::vector<int> offsets, items;

  Certificate() = default;
  Certificate(const ColouredGraph& graph, const std::vector<int>& order) {
    std::vector<int> position(order.size());
    for (int p = 0; p < graph.size(); ++p) position[order[p]] = p;
    Lists lists;
    lists.fill(graph.size(), [&](auto add) {
      for (int p = 0; p < graph.size(); ++p) {
        for (int neighbour : graph.neighbours[order[p]]) add(position[neighbour], p);
      }
    });
    offsets = std::move(lists.offsets);
    items = std::move(lists.items);
  }
  bool operator<(const Certificate& other) const {
    return std::tie(offsets, items) < std::tie(other.offsets, other.items);
  }
};

// Union-find whose representative is always the smallest member.
class DisjointSets {
 public:
  void reset(int size) {
    parent_.resize(size);
    std::iota(parent_.begin(), parent_.end(), 0);
  }
  int find(int item) {
    while (parent_[item] != item) {
      parent_[item] = parent_[parent_[item]];
      item = parent_[item];
    }
    return item;
  }
  // True if they were apart.
  bool join(int a, int b) {
    a = find(a);
    b = find(b);
    parent_[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

 private:
  std::vector<int> parent_;
};

}  // namespace isalhg
