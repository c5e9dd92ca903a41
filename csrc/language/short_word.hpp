// A key for looking words up without parsing them.
#pragma once

#include <string_view>

#include "language/bits.hpp"

namespace isalhg {

// The word at `at` with the space after it, as one number. Its size is 0 if that would not fit.
struct ShortWord {
  ShortWord(std::string_view text, size_t at) {
    constexpr uint64_t kOnes = 0x0101010101010101, kSpaces = ' ' * kOnes;
    uint64_t bytes = kSpaces;
    if (at + 8 <= text.size()) {
      bytes = load_bytes(&text[at]);
    } else if (text.size() >= 8) {
      const int past = 8 * static_cast<int>(at + 8 - text.size());
      bytes = load_bytes(&text[text.size() - 8]) >> past | kSpaces << (64 - past);
    } else {
      for (size_t end = text.size(); end > at;) bytes = bytes << 8 | uint8_t(text[--end]);
    }
    const uint64_t spaces = ((bytes ^ kSpaces) - kOnes) & ~(bytes ^ kSpaces) & kOnes << 7;
    if (spaces == 0) return;
    size = lowest_bit(spaces) / 8 + 1;
    key = bytes & (spaces ^ (spaces - 1));
  }
  int slot(int bits) const { return static_cast<int>(key * 0x9E3779B97F4A7C15 >> (64 - bits)); }

  size_t size = 0;
  uint64_t key = 1;  // Of no word, and of no empty slot.
};

}  // namespace isalhg
