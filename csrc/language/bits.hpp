// Sets of up to 64 numbers, and eight bytes at once.
#pragma once

#include <cstdint>
#include <cstring>

#ifdef _MSC_VER
#include <intrin.h>
#endif

namespace isalhg {

// Without a portable popcount instruction, compilers call a slower library routine.
inline int count_bits(uint64_t word) {
  word -= word >> 1 & 0x5555555555555555;
  word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
  return static_cast<int>(((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56);
}

// In these two, `word` is not 0.
inline int lowest_bit(uint64_t word) {
#ifdef _MSC_VER
  unsigned long place;
  _BitScanForward64(&place, word);
  return static_cast<int>(place);
#else
  return __builtin_ctzll(word);
#endif
}

inline int highest_bit(uint64_t word) {
#ifdef _MSC_VER
  unsigned long place;
  _BitScanReverse64(&place, word);
  return static_cast<int>(place);
#else
  return 63 - __builtin_clzll(word);
#endif
}

// The first byte is the lowest, on every machine.
inline uint64_t load_bytes(const char* bytes) {
  uint64_t word;
  std::memcpy(&word, bytes, sizeof word);
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
  word = __builtin_bswap64(word);
#endif
  return word;
}

}  // namespace isalhg
