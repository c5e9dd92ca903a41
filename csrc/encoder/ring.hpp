// Where nodes and pointers stand on the ring while a string is being written.
#pragma once

#include <algorithm>
#include <array>
#include <cstdlib>
#include <vector>

#include "encoder/head_start.hpp"
#include "language/lists.hpp"

namespace isalhg {

// Signed steps for pointers 1, 2, ...; negative steps are retreats.
using Moves = std::vector<int>;

// The machine's linked ring cannot tell distances. This one is a deque that ends at pointer 1: a
// position is a subtraction, inserting is a push, and moving pointer 1 costs what it costs to
// write.
class Ring {
 public:
  // Nodes are numbers below `capacity`.
  void reset(int capacity, int start) {
    for (mask_ = 1; mask_ < capacity;) mask_ = 2 * mask_ + 1;
    nodes_.resize(mask_ + 1);
    index_.resize(capacity);
    pointers_.assign(capacity + 1, start);
    head_ = 0;
    size_ = 1;
    travel_ = {};
    put(0, start);
  }

  void reset(int capacity, const HeadStart& start) {
    reset(capacity, start.ring[0]);
    insert({start.ring.begin() + 1, start.ring.end()});
    pointers_.assign(capacity + 1, start.created[0]);
    std::copy(start.pointers.begin(), start.pointers.end(), pointers_.begin());
  }

  int size() const { return size_; }
  int position(int node) const { return (index_[node] - head_) & mask_; }
  // `position` may be up to one turn outside the ring.
  int node_at(int position) const {
    position += position < 0 ? size_ : position >= size_ ? -size_ : 0;
    return nodes_[(head_ + position) & mask_];
  }
  // Pointers are counted from 0 here.
  int node_under(int pointer) const { return pointers_[pointer]; }
  int pointer_position(int pointer) const { return position(pointers_[pointer]); }
  int distance(int a, int b) const { return std::min(std::abs(a - b), size_ - std::abs(a - b)); }
  // Signed. A half circle is a retreat.
  int shortest_steps(int from, int to) const {
    const int forward = to - from + (to < from ? size_ : 0);
    return 2 * forward < size_ ? forward : forward - size_;
  }

  // All steps so far of the first `pointers` pointers, or a little more.
  int travel(int pointers) const { return travel_[std::min(pointers, kCounted)]; }

  void move(const Moves& moves) {
    int steps = 0;
    for (int pointer = 0; pointer < std::max(size_of(moves), kCounted); ++pointer) {
      if (pointer < size_of(moves)) steps += std::abs(moves[pointer]);
      if (pointer + 1 < kCounted) travel_[pointer + 1] += steps;
    }
    travel_[kCounted] += steps;
    for (int pointer = 0; pointer < size_of(moves); ++pointer) {
      pointers_[pointer] = node_at(pointer_position(pointer) + moves[pointer]);
    }
    for (int step = 0; step < moves[0]; ++step) {
      put(size_, nodes_[head_]);
      head_ = (head_ + 1) & mask_;
    }
    for (int step = 0; step > moves[0]; --step) {
      head_ = (head_ - 1) & mask_;
      put(0, nodes_[(head_ + size_) & mask_]);
    }
  }

  // After pointer 1, in the order given.
  void insert(const std::vector<int>& nodes) {
    head_ = (head_ - size_of(nodes)) & mask_;
    size_ += size_of(nodes);
    for (int at = 0; at < size_of(nodes); ++at) put(at, nodes[at]);
  }

 private:
  static constexpr int kCounted = 4;

  void put(int position, int node) { nodes_[index_[node] = (head_ + position) & mask_] = node; }

  std::vector<int> nodes_, index_, pointers_;
  std::array<int, kCounted + 1> travel_{};
  int mask_ = 0, head_ = 0, size_ = 0;
};

}  // namespace isalhg
