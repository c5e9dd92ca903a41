// The least that each open edge of a `lexmin` branch can cost, where no edge has over three nodes.
#pragma once

#include <array>
#include <vector>

#include "encoder/lanes.hpp"
#include "encoder/lexmin_state.hpp"
#include "language/bits.hpp"

namespace isalhg {

// A group then has at most two slots, so a member is at one of two positions, and sixteen edges
// can be bounded at once. The bound is nearly always a cost that some order gives.
class NarrowBounds {
 public:
  static constexpr int kNoEdge = 255;

  static bool fits(const Component& component) {
    return component.max_arity <= kArity && component.num_nodes() <= kMaxNodes;
  }

  void reset(const Component& component);
  // After each change to the ring.
  void start_step(const Ring& ring, const Groups& groups);
  // Returns the lowest bound.
  int find(LexminState& state);

  struct Targets {
    int positions[3], count;
    bool are_fixed;
  };
  // Where the placed members now are, in the branch that was last bounded.
  Targets targets_of(int edge) const {
    Targets targets{{}, 0, true};
    for (int node : members_[edge]) {
      const Places places = of_node_[node];
      targets.positions[targets.count] = places[0];
      targets.count += places[0] != kNowhere[0];
      targets.are_fixed &= places[0] == places[1];
    }
    return targets;
  }
  const int* pointers() const { return pointers_.data(); }

  // Calls visit(edge) for the edges with this bound, and forgets them. Returns the next lowest.
  template <class Visit>
  int take(LexminState& state, int bound, Visit visit) {
    Lanes least = all_lanes(kNoEdge);
    for (int block = 0; block * kLanes < state.open_count; ++block) {
      const Lanes taken = equal(bounds_[block], all_lanes(bound));
      least = lower(least, bounds_[block] = bounds_[block] | taken);
      for (unsigned lanes = lane_bits(taken); lanes != 0; lanes &= lanes - 1) {
        visit(state.open_edge(block * kLanes + lowest_bit(lanes)));
      }
    }
    return lowest_lane(least);
  }

 private:
  static constexpr int kArity = 3, kMaxNodes = 127;
  using Places = std::array<uint8_t, 2>;  // 255 for a node that is not placed.
  static constexpr Places kNowhere{255, 255};

  int num_nodes_ = 0, ring_size_ = 0;
  std::array<int, kArity> pointers_{};
  std::vector<std::array<uint8_t, kArity>> members_;      // Filled up with a node that is nowhere.
  std::array<std::array<Places, 2>, kMaxNodes> of_slot_;  // If it is free, and if it is fixed.
  std::array<Places, kMaxNodes + 1> of_node_;
  std::vector<std::array<Lanes, 2 * kArity>> places_;
  std::vector<Lanes> bounds_;
};

}  // namespace isalhg
