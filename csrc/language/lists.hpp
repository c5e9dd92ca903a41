// Many lists of ints in two flat arrays.
#pragma once

#include <algorithm>
#include <vector>

namespace isalhg {

struct Span {
  const int* first;
  const int* last;

  const int* begin() const { return first; }
  const int* end() const { return last; }
  int size() const { return static_cast<int>(last - first); }
  int operator[](int index) const { return first[index]; }
  // Of an item that it holds, if it is sorted.
  int place_of(int item) const {
    return static_cast<int>(std::lower_bound(first, last, item) - first);
  }
  bool operator==(Span other) const { return std::equal(first, last, other.first, other.last); }
  bool operator<(Span other) const {
    return std::lexicographical_compare(first, last, other.first, other.last);
  }
};

inline Span span_of(const std::vector<int>& items) {
  return {items.data(), items.data() + items.size()};
}

template <class T>
int size_of(const T& container) {
  return static_cast<int>(container.size());
}

struct Lists {
  std::vector<int> offsets{0};
  std::vector<int> items;

  int size() const { return size_of(offsets) - 1; }
  Span operator[](int list) const {
    return {items.data() + offsets[list], items.data() + offsets[list + 1]};
  }
  // The same stretch of `values`, which are laid out like `items`.
  Span beside(const std::vector<int>& values, int list) const {
    return {values.data() + offsets[list], values.data() + offsets[list + 1]};
  }
  void clear() {
    offsets.resize(1);
    items.clear();
  }
  // Ends the list made of the items pushed since the last call.
  void close() { offsets.push_back(size_of(items)); }

  // Becomes `count` lists. `each(add)` calls add(list, item) for all items, and is run twice.
  template <class Each>
  void fill(int count, Each each) {
    offsets.assign(count + 2, 0);
    each([&](int list, int) { ++offsets[list + 2]; });
    for (int list = 2; list <= count + 1; ++list) offsets[list] += offsets[list - 1];
    items.resize(offsets.back());
    each([&](int list, int item) { items[offsets[list + 1]++] = item; });
    offsets.pop_back();
  }

  // List k becomes the ascending indices of `other`'s lists that hold k.
  void transpose(const Lists& other, int count) {
    fill(count, [&](auto add) {
      for (int list = 0; list < other.size(); ++list) {
        for (int item : other[list]) add(item, list);
      }
    });
  }
};

}  // namespace isalhg
