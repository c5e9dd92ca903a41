// Sorting for lists that are usually short.
#pragma once

#include <algorithm>

namespace isalhg {

// The items are distinct. A few are sorted by counting the smaller ones, which takes no branch.
template <class T>
void sort_few(T* items, int count) {
  constexpr int kFew = 48;
  if (count < 2) return;
  if (count > kFew) return std::sort(items, items + count);
  T given[kFew];
  std::copy_n(items, count, given);
  for (int at = 0; at < count; ++at) {
    int place = 0;
    for (int other = 0; other < count; ++other) place += given[other] < given[at];
    items[place] = given[at];
  }
}

}  // namespace isalhg
