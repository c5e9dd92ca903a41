// Sixteen bytes that are worked on at once.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <functional>

#if (defined(__SSE2__) || defined(_M_X64)) && !defined(ISALHG_PLAIN_LANES)
#define ISALHG_SSE2
#include <emmintrin.h>
#endif

namespace isalhg {

constexpr int kLanes = 16;

// A comparison gives 255 in the lanes where it holds, and 0 in the others.
struct alignas(kLanes) Lanes {
  uint8_t& operator[](int lane) { return reinterpret_cast<uint8_t*>(&bytes)[lane]; }
  uint8_t operator[](int lane) const { return reinterpret_cast<const uint8_t*>(&bytes)[lane]; }

#ifdef ISALHG_SSE2
  __m128i bytes;
#else
  std::array<uint8_t, kLanes> bytes;
#endif
};

#ifdef ISALHG_SSE2

inline Lanes all_lanes(int value) { return {_mm_set1_epi8(static_cast<char>(value))}; }
inline Lanes operator+(Lanes a, Lanes b) { return {_mm_add_epi8(a.bytes, b.bytes)}; }
inline Lanes operator-(Lanes a, Lanes b) { return {_mm_sub_epi8(a.bytes, b.bytes)}; }
inline Lanes operator&(Lanes a, Lanes b) { return {_mm_and_si128(a.bytes, b.bytes)}; }
inline Lanes operator|(Lanes a, Lanes b) { return {_mm_or_si128(a.bytes, b.bytes)}; }
inline Lanes capped_sum(Lanes a, Lanes b) { return {_mm_adds_epu8(a.bytes, b.bytes)}; }
inline Lanes lower(Lanes a, Lanes b) { return {_mm_min_epu8(a.bytes, b.bytes)}; }
inline Lanes higher(Lanes a, Lanes b) { return {_mm_max_epu8(a.bytes, b.bytes)}; }
inline Lanes equal(Lanes a, Lanes b) { return {_mm_cmpeq_epi8(a.bytes, b.bytes)}; }
inline Lanes signed_greater(Lanes a, Lanes b) { return {_mm_cmpgt_epi8(a.bytes, b.bytes)}; }
// Every second byte of `a` and then of `b`.
inline Lanes odd_lanes(Lanes a, Lanes b) {
  return {_mm_packus_epi16(_mm_srli_epi16(a.bytes, 8), _mm_srli_epi16(b.bytes, 8))};
}
inline Lanes even_lanes(Lanes a, Lanes b) {
  return odd_lanes({_mm_slli_epi16(a.bytes, 8)}, {_mm_slli_epi16(b.bytes, 8)});
}
inline unsigned lane_bits(Lanes comparison) { return _mm_movemask_epi8(comparison.bytes); }
inline int lowest_lane(Lanes a) {
  a = lower(a, {_mm_srli_si128(a.bytes, 8)});
  a = lower(a, {_mm_srli_si128(a.bytes, 4)});
  a = lower(a, {_mm_srli_si128(a.bytes, 2)});
  return _mm_cvtsi128_si32(lower(a, {_mm_srli_si128(a.bytes, 1)}).bytes) & 0xFF;
}

#else

template <class Each>
Lanes each_lane(Lanes a, Lanes b, Each each) {
  for (int lane = 0; lane < kLanes; ++lane) a[lane] = static_cast<uint8_t>(each(a[lane], b[lane]));
  return a;
}

inline Lanes all_lanes(int value) {
  return each_lane({}, {}, [&](int, int) { return value; });
}
inline Lanes operator+(Lanes a, Lanes b) { return each_lane(a, b, std::plus<>()); }
inline Lanes operator-(Lanes a, Lanes b) { return each_lane(a, b, std::minus<>()); }
inline Lanes operator&(Lanes a, Lanes b) { return each_lane(a, b, std::bit_and<>()); }
inline Lanes operator|(Lanes a, Lanes b) { return each_lane(a, b, std::bit_or<>()); }
inline Lanes capped_sum(Lanes a, Lanes b) {
  return each_lane(a, b, [](int x, int y) { return std::min(x + y, 255); });
}
inline Lanes lower(Lanes a, Lanes b) {
  return each_lane(a, b, [](uint8_t x, uint8_t y) { return std::min(x, y); });
}
inline Lanes higher(Lanes a, Lanes b) {
  return each_lane(a, b, [](uint8_t x, uint8_t y) { return std::max(x, y); });
}
inline Lanes equal(Lanes a, Lanes b) {
  return each_lane(a, b, [](uint8_t x, uint8_t y) { return -(x == y); });
}
inline Lanes signed_greater(Lanes a, Lanes b) {
  return each_lane(a, b, [](int8_t x, int8_t y) { return -(x > y); });
}
inline Lanes every_second_lane(Lanes a, Lanes b, int first) {
  Lanes picked;
  for (int lane = 0; lane < kLanes; ++lane) picked[lane] = (lane < 8 ? a : b)[lane % 8 * 2 + first];
  return picked;
}
inline Lanes odd_lanes(Lanes a, Lanes b) { return every_second_lane(a, b, 1); }
inline Lanes even_lanes(Lanes a, Lanes b) { return every_second_lane(a, b, 0); }
inline unsigned lane_bits(Lanes comparison) {
  unsigned bits = 0;
  for (int lane = 0; lane < kLanes; ++lane) bits |= (comparison[lane] & 1u) << lane;
  return bits;
}
inline int lowest_lane(Lanes a) { return *std::min_element(a.bytes.begin(), a.bytes.end()); }

#endif

inline Lanes lane_numbers() {
  static constexpr uint8_t kNumbers[kLanes] = {0, 1, 2,  3,  4,  5,  6,  7,
                                               8, 9, 10, 11, 12, 13, 14, 15};
  Lanes numbers;
  std::memcpy(&numbers, kNumbers, kLanes);
  return numbers;
}

// `values` where the comparison holds, and 255 elsewhere.
inline Lanes only_where(Lanes comparison, Lanes values) {
  return values | equal(comparison, all_lanes(0));
}

// Between positions on a ring of up to 127 nodes.
inline Lanes ring_distance(Lanes a, Lanes b, Lanes ring_size) {
  const Lanes gap = lower(a - b, b - a);
  return lower(gap, ring_size - gap);
}

}  // namespace isalhg
