// Parking is a transport problem on a circle. If surplus[s] counts pointers minus targets up to
// segment s, every cheapest plan sends surplus[s] - shift pointers along it, where the shift is a
// median of the surpluses weighted by length. At most two shifts are medians, so both the cost and
// the tie-break take one sort, and no matchings are enumerated.
#include "encoder/parking.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>

namespace isalhg {
namespace {

constexpr int kPointerBits = 32;
constexpr uint32_t kTarget = 0xFFFFFFFF;

// The surplus at every position of a small ring, a byte each. Sums go eight bytes to a word,
// which no carry crosses, and the loops have a fixed length so that compilers vectorise them.
template <int kWidth>
Cost cost_on_small_ring(const Ring& ring, int first, Span targets) {
  static constexpr auto kStep = [] {
    std::array<uint8_t, 2 * kWidth> step{};
    for (int at = kWidth; at < 2 * kWidth; ++at) step[at] = 1;
    return step;
  }();
  constexpr int kZero = 128;
  uint64_t words[kWidth / 8], up[kWidth / 8], down[kWidth / 8];
  std::memset(words, kZero, kWidth);
  int total_surplus = 0;
  for (int at = 0; at < targets.size(); ++at) {
    const int from = ring.pointer_position(first + at);
    std::memcpy(up, &kStep[kWidth - from], kWidth);
    std::memcpy(down, &kStep[kWidth - targets[at]], kWidth);
    for (int word = 0; word < kWidth / 8; ++word) words[word] += up[word] - down[word];
    total_surplus += targets[at] - from;
  }
  uint8_t surplus[kWidth];
  std::memcpy(surplus, words, kWidth);
  const auto cost_at = [&](int shift) {
    const uint8_t level = static_cast<uint8_t>(kZero + shift);
    int total = 0;
    for (int x = 0; x < kWidth; ++x) total += std::abs(surplus[x] - level);
    return total - (kWidth - ring.size()) * std::abs(shift);
  };
  // The cost is convex in the shift, and the mean is near the median.
  int shift = total_surplus / ring.size(), least = cost_at(shift);
  for (int direction : {1, -1}) {
    for (int next; (next = cost_at(shift + direction)) < least; shift += direction) least = next;
  }
  return least;
}

// Moves for two or three pointers, by trying each assignment.
template <int kCount>
void moves_of_few(const Ring& ring, int first, Span targets, Cost cost, Moves& best, Moves& other) {
  constexpr int kOrders[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
  int steps[kCount][kCount];
  for (int pointer = 0; pointer < kCount; ++pointer) {
    for (int at = 0; at < kCount; ++at) {
      steps[pointer][at] = ring.shortest_steps(ring.pointer_position(first + pointer), targets[at]);
    }
  }
  unsigned cheapest = 0;
  for (int order = 0; order < (kCount == 2 ? 2 : 6); ++order) {
    int total = 0;
    for (int p = 0; p < kCount; ++p) total += std::abs(steps[p][kOrders[order][p]]);
    cheapest |= (total == cost) << order;
  }
  const auto take_next = [&](Moves& moves) {
    int order = 0;
    while (!(cheapest >> order & 1)) ++order;
    cheapest &= cheapest - 1;
    for (int p = 0; p < kCount; ++p) moves[first + p] = steps[p][kOrders[order][p]];
  };
  for (take_next(best); cheapest != 0;) {
    take_next(other = best);
    if (compare_moves(other, best) < 0) best.swap(other);
  }
}

}  // namespace

int compare_moves(const Moves& a, const Moves& b) {
  const int count = std::max(size_of(a), size_of(b));
  for (int direction : {-1, 1}) {
    for (int pointer = 0; pointer < count; ++pointer) {
      const int in_a = pointer < size_of(a) ? std::max(direction * a[pointer], 0) : 0;
      const int in_b = pointer < size_of(b) ? std::max(direction * b[pointer], 0) : 0;
      if (in_a != in_b) return in_b - in_a;
    }
  }
  return 0;
}

Cost Parking::cost_of_many(const Ring& ring, int first, Span targets, Cost bound) {
  if (ring.size() <= 32) return cost_on_small_ring<32>(ring, first, targets);
  if (ring.size() <= 112) return cost_on_small_ring<112>(ring, first, targets);
  if (bound != kUnreachable) {
    // Each pointer goes at least to its nearest target. A few pointers rule out most edges.
    constexpr int kTried = 8;
    Cost at_least = 0;
    for (int pointer = std::min(targets.size(), kTried) - 1; pointer >= 0; --pointer) {
      const int from = ring.pointer_position(first + pointer);
      int nearest = ring.size();
      for (int target : targets) nearest = std::min(nearest, ring.distance(from, target));
      if ((at_least += nearest) > bound) return at_least;
    }
  }
  lay_out(ring.size(), positions_of(ring, first, targets.size()), targets);
  Cost total = 0;
  for (int s = 0; s < size_of(length_); ++s) {
    total += static_cast<Cost>(length_[s]) * std::abs(surplus_[s] - lowest_shift_);
  }
  return total;
}

void Parking::moves(const Ring& ring, int first, Span targets, Cost cost, Moves& best) {
  const int count = targets.size();
  best.assign(first + count, 0);
  if (cost == 0) return;
  if (count == 1) {
    best[first] = ring.shortest_steps(ring.pointer_position(first), targets[0]);
    return;
  }
  if (count == 2) return moves_of_few<2>(ring, first, targets, cost, best, other_);
  if (count == 3) return moves_of_few<3>(ring, first, targets, cost, best, other_);
  moves_of_many(ring.size(), first, positions_of(ring, first, count), targets, best);
}

Span Parking::positions_of(const Ring& ring, int first, int count) {
  pointers_.resize(count);
  for (int at = 0; at < count; ++at) pointers_[at] = ring.pointer_position(first + at);
  return span_of(pointers_);
}

void Parking::moves_of_many(int ring_size, int first, Span pointers, Span targets, Moves& best) {
  const int count = targets.size();
  best.assign(first + count, 0);
  lay_out(ring_size, pointers, targets);
  follow_flow(lowest_shift_, first, best);
  if (highest_shift_ == lowest_shift_) return;
  other_.assign(first + count, 0);
  follow_flow(highest_shift_, first, other_);
  if (compare_moves(other_, best) < 0) best.swap(other_);
}

void Parking::lay_out(int ring_size, Span pointers, Span targets) {
  const int count = targets.size();
  station_of_.resize(count);
  if (ring_size <= 8 * count)
    make_every_position_a_station(ring_size, pointers, targets);
  else
    sort_stations(ring_size, pointers, targets);
  length_by_surplus_.assign(2 * count + 1, 0);
  for (int s = 0; s < size_of(length_); ++s) length_by_surplus_[surplus_[s] + count] += length_[s];
  int shift = -count, covered = length_by_surplus_[0];
  while (2 * covered < ring_size) covered += length_by_surplus_[++shift + count];
  lowest_shift_ = shift;
  highest_shift_ = shift + (2 * covered == ring_size);
}

void Parking::make_every_position_a_station(int ring_size, Span pointers, Span targets) {
  length_.assign(ring_size, 1);
  surplus_.assign(ring_size, 0);
  for (int at = 0; at < targets.size(); ++at) {
    ++surplus_[station_of_[at] = pointers[at]];
    --surplus_[targets[at]];
  }
  std::partial_sum(surplus_.begin(), surplus_.end(), surplus_.begin());
}

void Parking::sort_stations(int ring_size, Span pointers, Span targets) {
  const int count = targets.size();
  events_.resize(2 * count);
  for (int at = 0; at < count; ++at) {
    events_[at] = static_cast<uint64_t>(pointers[at]) << kPointerBits | at;
    events_[count + at] = static_cast<uint64_t>(targets[at]) << kPointerBits | kTarget;
  }
  std::sort(events_.begin(), events_.end());
  const auto position = [&](int event) { return static_cast<int>(events_[event] >> kPointerBits); };
  length_.clear();
  surplus_.clear();
  for (int event = 0, surplus = 0; event < 2 * count; ++event) {
    const auto pointer = static_cast<uint32_t>(events_[event]);
    if (pointer != kTarget) station_of_[pointer] = size_of(length_);
    surplus += pointer == kTarget ? -1 : 1;
    const int next = event + 1 < 2 * count ? position(event + 1) : position(0) + ring_size;
    if (next == position(event)) continue;
    length_.push_back(next - position(event));
    surplus_.push_back(surplus);
  }
}

// The smallest tokens come from letting each pointer in turn retreat as far as the flow allows, and
// then each of the rest advance likewise. What remains is always a plan for the other pointers.
void Parking::follow_flow(int shift, int first, Moves& moves) {
  const int stations = size_of(length_);
  flow_.resize(stations);
  for (int s = 0; s < stations; ++s) flow_[s] = surplus_[s] - shift;
  const auto before = [&](int s) { return s == 0 ? stations - 1 : s - 1; };
  for (int pointer = 0; pointer < size_of(station_of_); ++pointer) {
    for (int s = before(station_of_[pointer]); flow_[s] < 0; s = before(s)) {
      ++flow_[s];
      moves[first + pointer] -= length_[s];
    }
  }
  for (int pointer = 0; pointer < size_of(station_of_); ++pointer) {
    if (moves[first + pointer] != 0) continue;
    for (int s = station_of_[pointer]; flow_[s] > 0; s = s + 1 == stations ? 0 : s + 1) {
      --flow_[s];
      moves[first + pointer] += length_[s];
    }
  }
}

}  // namespace isalhg
