#include "encoder/lexmin_bounds.hpp"

#include <algorithm>
#include <cstring>

namespace isalhg {

void NarrowBounds::reset(const Component& component) {
  num_nodes_ = component.num_nodes();
  members_.resize(component.num_edges());
  for (int edge = 0; edge < component.num_edges(); ++edge) {
    const Span members = component.members[edge];
    for (int at = 0; at < kArity; ++at) {
      members_[edge][at] = static_cast<uint8_t>(at < members.size() ? members[at] : kMaxNodes);
    }
  }
  places_.resize(component.num_edges() / kLanes + 1);
  bounds_.resize(places_.size());
}

void NarrowBounds::start_step(const Ring& ring, const Groups& groups) {
  ring_size_ = ring.size();
  for (int pointer = 0; pointer < std::min(kArity, num_nodes_); ++pointer) {
    pointers_[pointer] = ring.pointer_position(pointer);
  }
  for (int slot = 0; slot < ring_size_; ++slot) {
    const int group = groups.first[slot], other = std::max(group + groups.end[group] - 1 - slot, 0);
    const auto own = static_cast<uint8_t>(ring.position(slot));
    of_slot_[slot] = {{{own, static_cast<uint8_t>(ring.position(other))}, {own, own}}};
  }
}

int NarrowBounds::find(LexminState& state) {
  Places* const of_node = of_node_.data();
  std::memset(of_node, kNowhere[0], sizeof of_node_);
  const int *const node_in = &state.node_in(0), *const fixed = &state.fixed(0);
  for (int slot = 0, count = ring_size_; slot < count; ++slot) {
    of_node[node_in[slot]] = of_slot_[slot][fixed[slot]];
  }
  const int count = state.open_count, *const open = &state.open_edge(0);
  const auto* const members = members_.data();
  for (int first = 0; first < count; first += kLanes) {
    auto& rows = places_[first / kLanes];
    rows.fill(all_lanes(255));
    auto* const bytes = reinterpret_cast<uint8_t*>(rows.data());
    for (int lane = 0; lane < std::min(kLanes, count - first); ++lane) {
      const uint8_t* const nodes = members[open[first + lane]].data();
      for (int at = 0; at < kArity; ++at) {
        std::memcpy(bytes + 2 * (at * kLanes + lane), &of_node[nodes[at]], sizeof(Places));
      }
    }
  }
  const Lanes size = all_lanes(ring_size_), none = all_lanes(kNoEdge);
  Lanes least = none;
  for (int block = 0; block * kLanes < count; ++block) {
    Lanes rows[2 * kArity];
    for (int at = 0; at < 2 * kArity; at += 2) {
      rows[at] = even_lanes(places_[block][at], places_[block][at + 1]);
      rows[at + 1] = odd_lanes(places_[block][at], places_[block][at + 1]);
    }
    Lanes d[kArity][kArity];
    for (int pointer = 0; pointer < kArity; ++pointer) {
      const Lanes from = all_lanes(pointers_[pointer]);
      for (int at = 0; at < kArity; ++at) {
        d[pointer][at] =
            equal(rows[2 * at], none) | lower(ring_distance(from, rows[2 * at], size),
                                              ring_distance(from, rows[2 * at + 1], size));
      }
    }
    Lanes one = none, two = none, three = none;
    for (int left = 0; left < kArity; ++left) {
      const int a = (left + 1) % kArity, b = (left + 2) % kArity;
      const Lanes pair = lower(capped_sum(d[0][a], d[1][b]), capped_sum(d[0][b], d[1][a]));
      one = lower(one, d[0][left]);
      two = lower(two, pair);
      three = lower(three, capped_sum(pair, d[2][left]));
    }
    // As many pointers park as members are placed.
    bounds_[block] =
        three & only_where(equal(three, none), two & only_where(equal(two, none), one));
    least = lower(least, bounds_[block]);
  }
  return lowest_lane(least);
}

}  // namespace isalhg
