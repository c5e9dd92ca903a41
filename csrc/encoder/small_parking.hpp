// `Parking`'s moves on a ring whose positions fit in one word.
#pragma once

#include "encoder/parking.hpp"

namespace isalhg {

constexpr int kMaxSmallRing = 64, kMaxSmallPointers = 16;

// As `Parking::moves_of_many` from pointer 1 on. `other` is scratch space.
void park_on_small_ring(int ring_size, Span pointers, Span targets, Moves& best, Moves& other);

}  // namespace isalhg
