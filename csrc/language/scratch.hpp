// An array for the length of one call.
#pragma once

#include <algorithm>
#include <vector>

namespace isalhg {

// On the stack if it is short, as allocating would take longer than most uses do.
template <class T, size_t kOnStack = 256>
class Scratch {
 public:
  explicit Scratch(size_t size) {
    if (size <= kOnStack) return;
    on_heap_.resize(size);
    items_ = on_heap_.data();
  }
  Scratch(size_t size, T value) : Scratch(size) { std::fill_n(items_, size, value); }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  T* data() { return items_; }
  T& operator[](size_t index) { return items_[index]; }

 private:
  T on_stack_[kOnStack];
  std::vector<T> on_heap_;
  T* items_ = on_stack_;
};

}  // namespace isalhg
