// One field of many rows, as Arrow lays out nested lists.
#pragma once

#include <cstdint>

namespace isalhg {

// What a row has in a field. kOther is a value of another shape than was asked for.
enum class Presence : uint8_t { kAbsent, kNull, kGiven, kOther };

// A whole number from 0 is its own code. Any other value has the code ~k, where k is its place
// among the column's distinct values.
using Code = int64_t;

struct Stretch {
  int64_t first, last;
  int64_t size() const { return last - first; }
};

// A view of arrays that were checked to fit each other.
struct Column {
  static constexpr int64_t kUnusable = INT64_MIN;

  const uint8_t* presence = nullptr;
  const int64_t* rows = nullptr;   // Offsets into `lists` if there are any, else into `codes`.
  const int64_t* lists = nullptr;  // Offsets into `codes`.
  const Code* codes = nullptr;
  const int64_t* meanings = nullptr;  // For each distinct value.

  bool is_given(int64_t row) const { return Presence{presence[row]} == Presence::kGiven; }
  Stretch of_row(int64_t row) const { return {rows[row], rows[row + 1]}; }
  Stretch of_list(int64_t list) const { return {lists[list], lists[list + 1]}; }
  int64_t meaning(int64_t at) const { return codes[at] >= 0 ? codes[at] : meanings[~codes[at]]; }
};

}  // namespace isalhg
