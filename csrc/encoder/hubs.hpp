// Counts the nodes that lie within three steps by way of a hub, without visiting them.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "encoder/component.hpp"
#include "language/interrupt.hpp"

namespace isalhg {

// A search that passes a hub visits much of the component, and doing so from every node takes
// quadratic time. But nodes with the same distances to all hubs, a "zone", reach the same that way.
class Hubs {
 public:
  // Takes the largest hubs, as many as are worth it. There may be none.
  void find(const Component& component, Interrupt& interrupt);

  bool is_hub(int node) const { return count_ > 0 && zones_[zone_of_[node]].is_hub; }
  // How many nodes are at most `radius` (1 to 3) away through a hub.
  int64_t count_within(int node, int radius) const {
    return count_ > 0 ? zones_[zone_of_[node]].within[radius] : 0;
  }

  // Up to 64 consecutive nodes, and then those of them that `count_within` counts, a bit each.
  void set_sources(int first, int count);
  uint64_t sources_within(int node, int radius) const {
    uint64_t sources = 0;
    for (int hub = 0; hub < count_; ++hub) {
      const int left = radius - zones_[zone_of_[node]].distances[hub];
      if (left >= 0) sources |= sources_near_[hub][left];
    }
    return sources;
  }

 private:
  static constexpr int kMost = 16, kFar = 4;

  struct Zone {
    std::array<uint8_t, kMost> distances{};  // At most kFar.
    bool is_hub = false;
    int size = 0;
    std::array<int64_t, kFar> within{};
  };

  bool add(const Component& component, int hub);
  void count_zones();

  int count_ = 0;
  std::vector<Zone> zones_;
  std::vector<int> zone_of_;
  std::array<std::array<uint64_t, kFar>, kMost> sources_near_{};
};

}  // namespace isalhg
