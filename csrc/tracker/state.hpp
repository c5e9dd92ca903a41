// What a model is shown of the machine after each token.
#pragma once

#include <cstdint>
#include <vector>

#include "tracker/rows.hpp"

namespace isalhg {

// What is said about each node near a pointer. docs/training.md describes them in this order.
enum Feature {
  kInReach,
  kDegree,
  kPassed,
  kUnderPivot,
  kUnderOther,
  kSharesEdge,
  kShortWalk,
  kLongWalk,
  kJustLeft,
  kNumFeatures
};

struct StateShape {
  int pointers, radius;

  int window() const { return 2 * radius + 1; }
};

// Zeroed row-major arrays; `write` fills one token's part of each and moves on to the next.
struct StateArrays {
  int64_t *num_nodes, *num_edges, *num_passed, *nodes, *degrees;
  float* ring;
};

// A vector that is cleared in the time it took to fill.
struct SparseVector {
  void add(int index, float amount) {
    if (values[index] == 0) support.push_back(index);
    values[index] += amount;
  }
  float at(int index) const { return index < size_of(values) ? values[index] : 0; }
  void reset(int size) {
    for (int index : support) values[index] = 0;
    support.clear();
    if (size_of(values) < size) values.resize(size);
  }

  std::vector<float> values;
  std::vector<int> support;
};

class StateWriter {
 public:
  StateWriter(StateShape shape, StateArrays out) : shape_(shape), out_(out) {}

  // Feeds `count` ids to `row`, and writes its state after each.
  void write(const Pieces& pieces, Row& row, const int64_t* ids, int count);

 private:
  void walk_from_pivot(const PartialGraph& graph);
  void step(const PartialGraph& graph, const SparseVector& from, SparseVector& to);
  void write_token(const Row& row);
  void write_window(const Row& row, int pointer, float* centre) const;

  StateShape shape_;
  StateArrays out_;
  // Where a random walk from pointer 1 is after one, a few and many steps.
  SparseVector neighbours_, short_walk_, long_walk_, on_edges_;
};

// Fills zeroed [id][2][pointer][window] with the places of the windows that each token uses:
// [0] those that it puts in an edge, [1] those where it leaves a pointer that it has moved.
void find_landings(const Pieces& pieces, StateShape shape, float* out);

}  // namespace isalhg
