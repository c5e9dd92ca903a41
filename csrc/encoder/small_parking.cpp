// The flow of parking.cpp as layers: layer k is the set of segments that carry over k pointers in
// one direction. How far a pointer goes is then a run of bits, and takes no loop.
#include "encoder/small_parking.hpp"

#include "encoder/lanes.hpp"
#include "language/bits.hpp"

namespace isalhg {
namespace {

// By level, from -kMaxSmallPointers on: the segments with at least that surplus.
class Surplus {
 public:
  Surplus(int ring_size, Span pointers, Span targets) : ring_(~uint64_t{0} >> (64 - ring_size)) {
    const int count = pointers.size();
    std::fill_n(at_least_, kMaxSmallPointers - count + 1, ring_);
    std::fill(&of(1 - count), std::end(at_least_), 0);
    for (int first = 0; first < ring_size; first += kLanes) {
      const Lanes positions = lane_numbers() + all_lanes(first);
      Lanes surplus = all_lanes(0);
      for (int at = 0; at < count; ++at) {
        surplus = surplus + signed_greater(all_lanes(pointers[at]), positions) -
                  signed_greater(all_lanes(targets[at]), positions);
      }
      for (int level = 1 - count; level <= count; ++level) {
        of(level) |=
            uint64_t{lane_bits(signed_greater(surplus, all_lanes(level - 1)))} << first & ring_;
      }
    }
  }

  uint64_t above(int level) { return of(level + 1); }
  uint64_t below(int level) { return ~of(level) & ring_; }

 private:
  uint64_t& of(int level) { return at_least_[kMaxSmallPointers + level]; }

  const uint64_t ring_;
  uint64_t at_least_[2 * kMaxSmallPointers + 2];
};

class Layers {
 public:
  template <class Layer>
  explicit Layers(Layer layer) {
    while ((layers_[depth_] = layer(depth_)) != 0) ++depth_;
  }
  uint64_t used() const { return layers_[0]; }
  void remove(uint64_t segments) {
    for (int k = 0; k < depth_; ++k) layers_[k] ^= (layers_[k] ^ layers_[k + 1]) & segments;
  }

 private:
  uint64_t layers_[kMaxSmallPointers + 1];
  int depth_ = 0;
};

// As `Parking::follow_flow`. No cheapest plan uses a whole ring in one direction.
void follow_flow(int size, Span pointers, Surplus& surplus, int shift, Moves& moves) {
  // Bit `by` becomes bit 0. Bits past the ring are left over.
  const auto turned = [&](uint64_t set, int by) { return set >> by | set << (size - 1 - by) << 1; };
  const uint64_t ring = ~uint64_t{0} >> (64 - size);
  const auto stretch = [&](int start, int length) {
    const uint64_t segments = (uint64_t{1} << length) - 1;
    return (segments << start | segments >> (size - 1 - start) >> 1) & ring;
  };
  Layers back([&](int k) { return surplus.below(shift - k); });
  Layers forth([&](int k) { return surplus.above(shift + k); });
  moves.resize(pointers.size());
  for (int pointer = 0; pointer < pointers.size(); ++pointer) {
    const int from = pointers[pointer];
    const int retreats = size - 1 - highest_bit(~turned(back.used(), from) & ring);
    back.remove(stretch(from - retreats + (from < retreats ? size : 0), retreats));
    const int advances = retreats > 0 ? 0 : lowest_bit(~turned(forth.used(), from));
    forth.remove(stretch(from, advances));
    moves[pointer] = advances - retreats;
  }
}

}  // namespace

void park_on_small_ring(int ring_size, Span pointers, Span targets, Moves& best, Moves& other) {
  Surplus surplus(ring_size, pointers, targets);
  int shift = 0;
  while (2 * count_bits(surplus.above(shift)) > ring_size) ++shift;
  while (2 * count_bits(surplus.below(shift)) >= ring_size) --shift;
  follow_flow(ring_size, pointers, surplus, shift, best);
  if (2 * count_bits(surplus.above(shift)) < ring_size) return;
  follow_flow(ring_size, pointers, surplus, shift + 1, other);
  if (compare_moves(other, best) < 0) best.swap(other);
}

}  // namespace isalhg
