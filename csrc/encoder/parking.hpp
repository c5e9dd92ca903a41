// The cheapest way to bring the leading pointers onto a set of ring positions (rule C1).
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "encoder/ring.hpp"

namespace isalhg {

using Cost = int64_t;
constexpr Cost kUnreachable = std::numeric_limits<Cost>::max();

// Negative if `a` writes the smaller tokens, in the order N1 < N2 < ... < P1 < ... < V < C.
int compare_moves(const Moves& a, const Moves& b);

// A step lowers an edge's cost by at most one, and a new node never lowers it. So a cost found
// earlier bounds the cost now, until the edge gains a placed member; most edges are skipped by it.
inline int remember_cost(const Ring& ring, int pointers, Cost cost) {
  return ring.travel(pointers) + static_cast<int>(std::min<Cost>(cost, 1 << 30));
}
inline int cost_floor(const Ring& ring, int pointers, int remembered) {
  return remembered - ring.travel(pointers);
}

// The moves of up to three pointers on a ring of up to 127 nodes, as one number: the greater rank
// writes the smaller tokens.
struct FewMoves {
  static constexpr int kBits = 7, kRetreats = 3 * kBits;

  // Among the cheapest ways onto the first `count` targets. The others may hold any byte.
  static FewMoves smallest(int ring_size, const int* pointers, const int* targets, int count) {
    constexpr int kCost = 2 * kRetreats;
    int64_t part[3][3];
    for (int pointer = 0; pointer < 3; ++pointer) {
      for (int target = 0; target < 3; ++target) {
        int forward = targets[target] - pointers[pointer];
        forward += ring_size & -(forward < 0);
        const int back = ring_size - forward, shift = (2 - pointer) * kBits;
        const int64_t advance = forward * ((int64_t{1} << shift) - (int64_t{1} << kCost));
        const int64_t retreat =
            back * ((int64_t{1} << (shift + kRetreats)) - (int64_t{1} << kCost));
        part[pointer][target] = std::max(advance, retreat);
      }
    }
    const auto pair = [&](int a, int b) {
      return std::max(part[0][a] + part[1][b], part[0][b] + part[1][a]);
    };
    const int64_t by_count[] = {
        part[0][0], pair(0, 1),
        std::max({pair(0, 1) + part[2][2], pair(0, 2) + part[2][1], pair(1, 2) + part[2][0]})};
    const int64_t rank = by_count[count - 1] & ((int64_t{1} << kCost) - 1);
    return {rank, static_cast<int>((rank - by_count[count - 1]) >> kCost)};
  }

  int steps(int pointer) const {
    const int64_t own = rank >> (2 - pointer) * kBits, mask = (1 << kBits) - 1;
    return static_cast<int>((own & mask) - (own >> kRetreats & mask));
  }

  int64_t rank;
  int cost = 0;
};

// Parks the pointers from `first` on (counted from 0), one on each of the distinct `targets`.
class Parking {
 public:
  // The least total of steps; or, if that is above `bound`, some number above `bound`.
  Cost cost(const Ring& ring, int first, Span targets, Cost bound) {
    if (targets.size() > 3) return cost_of_many(ring, first, targets, bound);
    const auto d = [&](int pointer, int target) {
      return ring.distance(ring.pointer_position(first + pointer), targets[target]);
    };
    if (targets.size() == 1) return d(0, 0);
    if (targets.size() == 2) return std::min(d(0, 0) + d(1, 1), d(0, 1) + d(1, 0));
    return std::min({d(0, 0) + std::min(d(1, 1) + d(2, 2), d(1, 2) + d(2, 1)),
                     d(0, 1) + std::min(d(1, 0) + d(2, 2), d(1, 2) + d(2, 0)),
                     d(0, 2) + std::min(d(1, 0) + d(2, 1), d(1, 1) + d(2, 0))});
  }

  // Among the displacements that have the least total `cost`, the one with the smallest tokens.
  void moves(const Ring& ring, int first, Span targets, Cost cost, Moves& best);
  // The same for pointers at these positions, of which there are over three.
  void moves_of_many(int ring_size, int first, Span pointers, Span targets, Moves& best);

 private:
  Cost cost_of_many(const Ring& ring, int first, Span targets, Cost bound);
  Span positions_of(const Ring& ring, int first, int count);
  void lay_out(int ring_size, Span pointers, Span targets);
  void make_every_position_a_station(int ring_size, Span pointers, Span targets);
  void sort_stations(int ring_size, Span pointers, Span targets);
  void follow_flow(int shift, int first, Moves& moves);

  // Every pointer and target is at a station; segment s leads from s to s + 1.
  std::vector<uint64_t> events_;
  std::vector<int> pointers_, station_of_, length_, surplus_, flow_, length_by_surplus_;
  int lowest_shift_ = 0, highest_shift_ = 0;
  Moves other_;
};

}  // namespace isalhg
