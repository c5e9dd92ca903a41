// Numbers for names, in the order of their first use.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace isalhg {

// An open-addressing index into a list of names. Unlike a map, it allocates nothing for a name.
class NameIndex {
 public:
  // The place of `name` in `names`, to which it is added if it is new.
  int intern(std::string_view name, std::vector<std::string>& names) {
    if (2 * names.size() >= slots_.size()) grow(names);
    int& slot = slot_of(name, names);
    if (slot == kFree) {
      slot = static_cast<int>(names.size());
      names.emplace_back(name);
    }
    return slot;
  }

  void clear(std::vector<std::string>& names) {
    names.clear();
    slots_.clear();
  }

 private:
  static constexpr int kFree = -1;

  static size_t hash(std::string_view name) {
    if (name.size() > sizeof(uint64_t)) return std::hash<std::string_view>()(name);
    uint64_t word = 1;
    for (unsigned char byte : name) word = word << 8 | byte;
    word *= 0x9E3779B97F4A7C15;
    return (word ^ word >> 32) * 0xBF58476D1CE4E5B9 >> 32;
  }

  int& slot_of(std::string_view name, const std::vector<std::string>& names) {
    for (size_t at = hash(name);; ++at) {
      int& slot = slots_[at & (slots_.size() - 1)];
      if (slot == kFree || names[slot] == name) return slot;
    }
  }

  void grow(const std::vector<std::string>& names) {
    slots_.assign(slots_.empty() ? 64 : 2 * slots_.size(), kFree);
    for (size_t at = 0; at < names.size(); ++at) slot_of(names[at], names) = static_cast<int>(at);
  }

  std::vector<int> slots_;
};

}  // namespace isalhg
