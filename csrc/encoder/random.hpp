// SplitMix64. The standard distributions and std::shuffle differ between platforms; this does not.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace isalhg {

class Random {
 public:
  // Mixing the seed keeps the streams of related seeds apart.
  explicit Random(uint64_t seed) : state_(seed) { state_ = next(); }

  int below(int bound) { return static_cast<int>((next() >> 32) * bound >> 32); }

  template <class T>
  void shuffle(std::vector<T>& items) {
    for (int last = static_cast<int>(items.size()) - 1; last > 0; --last) {
      std::swap(items[last], items[below(last + 1)]);
    }
  }

 private:
  uint64_t next() {
    uint64_t word = state_ += 0x9E3779B97F4A7C15;
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9;
    word = (word ^ word >> 27) * 0x94D049BB133111EB;
    return word ^ word >> 31;
  }

  uint64_t state_;
};

}  // namespace isalhg
