#include "encoder/hubs.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace isalhg {
namespace {

// A hub has this many edges, and one in so many of all edges.
constexpr int kLeastDegree = 64, kLeastShare = 64;

std::vector<uint8_t> distances_from(const Component& component, int start, uint8_t far) {
  std::vector<uint8_t> distances(component.num_nodes(), far);
  std::vector<char> is_crossed(component.num_edges());
  std::vector<int> queue{start};
  distances[start] = 0;
  for (size_t next = 0; next < queue.size() && distances[queue[next]] + 1 < far; ++next) {
    for (int edge : component.incident[queue[next]]) {
      if (std::exchange(is_crossed[edge], true)) continue;
      for (int node : component.members[edge]) {
        if (distances[node] < far) continue;
        distances[node] = distances[queue[next]] + 1;
        queue.push_back(node);
      }
    }
  }
  return distances;
}

}  // namespace

void Hubs::find(const Component& component, Interrupt& interrupt) {
  const int n = component.num_nodes();
  const int least = std::max(kLeastDegree, component.num_edges() / kLeastShare);
  std::vector<std::pair<int, int>> by_degree;
  for (int node = 0; node < n; ++node) {
    const int degree = component.incident[node].size();
    if (degree >= least) by_degree.emplace_back(degree, node);
  }
  count_ = 0;
  if (by_degree.empty()) return;
  std::sort(by_degree.begin(), by_degree.end(), std::greater<>());
  zone_of_.assign(n, 0);
  zones_.assign(1, {});
  for (const auto& [degree, node] : by_degree) {
    interrupt.tick(size_of(component.members.items));
    if (count_ == kMost || !add(component, node)) break;
  }
  count_zones();
}

// Splits the zones by their distance to the hub, unless comparing all pairs would cost too much.
bool Hubs::add(const Component& component, int hub) {
  constexpr int kNone = -1;
  const std::vector<uint8_t> distances = distances_from(component, hub, kFar);
  std::vector<int> parts(zones_.size() * (kFar + 1), kNone), zone_of(zone_of_.size());
  std::vector<Zone> zones;
  for (int node = 0; node < component.num_nodes(); ++node) {
    int& part = parts[zone_of_[node] * (kFar + 1) + distances[node]];
    if (part == kNone) {
      part = size_of(zones);
      Zone& zone = zones.emplace_back(zones_[zone_of_[node]]);
      zone.distances[count_] = distances[node];
      zone.is_hub |= node == hub;
      zone.size = 0;
    }
    ++zones[zone_of[node] = part].size;
  }
  if (zones.size() * zones.size() > component.members.items.size()) return false;
  zones_.swap(zones);
  zone_of_.swap(zone_of);
  ++count_;
  return true;
}

void Hubs::count_zones() {
  for (Zone& zone : zones_) {
    for (const Zone& other : zones_) {
      int distance = kFar;
      for (int hub = 0; hub < count_; ++hub) {
        distance = std::min(distance, zone.distances[hub] + other.distances[hub]);
      }
      for (int radius = distance; radius < kFar; ++radius) zone.within[radius] += other.size;
    }
  }
}

void Hubs::set_sources(int first, int count) {
  for (int hub = 0; hub < count_; ++hub) {
    sources_near_[hub] = {};
    for (int bit = 0; bit < count; ++bit) {
      for (int radius = zones_[zone_of_[first + bit]].distances[hub]; radius < kFar; ++radius) {
        sources_near_[hub][radius] |= uint64_t{1} << bit;
      }
    }
  }
}

}  // namespace isalhg
