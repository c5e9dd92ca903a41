#include "encoder/small_walker.hpp"

#include <algorithm>
#include <tuple>

#include "language/bits.hpp"

namespace isalhg {
namespace {

constexpr int kUnpriced = 255, kNone = -1;

}  // namespace

bool SmallWalker::fits(const Component& component) {
  return component.num_nodes() <= kMaxNodes && component.num_edges() <= kMaxEdges &&
         component.max_arity <= kMaxArity;
}

const std::vector<int>& SmallWalker::run(const Component& component,
                                         const std::vector<int>& node_order,
                                         const std::vector<int>& edge_order, int start) {
  edge_order_ = edge_order.data();
  for (int rank = 0; rank < component.num_nodes(); ++rank) rank_[node_order[rank]] = rank;
  reset(component);
  place(start, 0);
  for (int step = 0; step < component.num_edges(); ++step) {
    const int least = price_narrow_edges();
    write(choose(has_wide_edges_ ? price_wide_edges(least) : least));
  }
  return created_;
}

void SmallWalker::reset(const Component& component) {
  const int n = component.num_nodes(), m = component.num_edges();
  component_ = &component;
  arity_ = std::max(component.max_arity, kFew);
  has_wide_edges_ = arity_ > kFew;
  block_count_ = (m + kLanes - 1) / kLanes;
  if (size_of(blocks_) < block_count_) blocks_.resize(block_count_);
  is_member_.assign(n * block_count_, all_lanes(0));
  for (int index = 0; index < block_count_; ++index) {
    EdgeBlock& block = blocks_[index];
    int arity = kFew;
    for (int edge = index * kLanes; edge < std::min(m, (index + 1) * kLanes); ++edge) {
      const Span members = members_of(edge);
      block.arities[edge % kLanes] = static_cast<uint8_t>(members.size());
      arity = std::max(arity, members.size());
      for (int node : members) is_member_[node * block_count_ + index][edge % kLanes] = 255;
    }
    block.arity = arity;
    block.widths = 0;
    block.placed = all_lanes(0);
    block.waiting = all_lanes(255);
    std::fill_n(block.positions.begin(), arity, all_lanes(255));
  }
  ring_size_ = 1;
  pointers_ = {};
  travel_ = {};
  is_placed_ = {};
  created_.clear();
}

void SmallWalker::place(int node, int position) {
  tape_.label_node(component_->node_labels[node]);
  created_.push_back(node);
  is_placed_[node] = true;
  node_at_[position] = static_cast<uint8_t>(node);
  for (int index = 0; index < block_count_; ++index) {
    EdgeBlock& block = blocks_[index];
    const Lanes gains = is_member_[node * block_count_ + index] & block.waiting;
    block.placed = block.placed - gains;
    Lanes carried = only_where(gains, all_lanes(position));
    for (int row = 0, arity = block.arity; row < arity; ++row) {
      const Lanes held = block.positions[row];
      block.positions[row] = lower(held, carried);
      carried = higher(held, carried);
    }
    for (int width = kFew + 1; width <= block.arity; ++width) {
      const bool has_gained = lane_bits(equal(block.placed & gains, all_lanes(width))) != 0;
      block.widths |= has_gained << width;
      block.remembered_cost[width] = has_gained ? 0 : block.remembered_cost[width];
    }
  }
}

// For `count` new nodes after pointer 1.
void SmallWalker::make_room(int count) {
  const int anchor = pointers_[0];
  const Lanes after = all_lanes(anchor), shift = all_lanes(count);
  for (int index = 0; index < block_count_; ++index) {
    EdgeBlock& block = blocks_[index];
    for (int row = 0, arity = block.arity; row < arity; ++row) {
      Lanes& positions = block.positions[row];
      positions = positions + (signed_greater(positions, after) & shift);
    }
  }
  for (int& pointer : pointers_) pointer += pointer > anchor ? count : 0;
  // Only roles ask which node a pointer is on.
  if (!component_->roles.empty()) {
    std::copy_backward(&node_at_[anchor + 1], &node_at_[ring_size_], &node_at_[ring_size_ + count]);
  }
  ring_size_ += count;
}

int SmallWalker::price_narrow_edges() {
  const Lanes size = all_lanes(ring_size_);
  const Lanes from[kFew] = {all_lanes(pointers_[0]), all_lanes(pointers_[1]),
                            all_lanes(pointers_[2])};
  Lanes least = all_lanes(kUnpriced);
  for (int index = 0, count = block_count_; index < count; ++index) {
    EdgeBlock& block = blocks_[index];
    const auto d = [&](int pointer, int target) {
      return ring_distance(from[pointer], block.positions[target], size);
    };
    const Lanes two = lower(d(0, 0) + d(1, 1), d(0, 1) + d(1, 0));
    const Lanes three =
        lower(two + d(2, 2), lower(lower(d(0, 0) + d(1, 2), d(0, 2) + d(1, 0)) + d(2, 1),
                                   lower(d(0, 1) + d(1, 2), d(0, 2) + d(1, 1)) + d(2, 0)));
    const auto with = [&](int placed, Lanes costs) {
      return only_where(equal(block.placed, all_lanes(placed)), costs);
    };
    block.costs = with(1, d(0, 0)) & with(2, two) & with(3, three);
    least = lower(least, block.costs);
  }
  return lowest_lane(least);
}

// A step lowers a cost by at most one, so most wide edges are known to cost more than `least`.
int SmallWalker::price_wide_edges(int least) {
  unsigned widths = 0;
  for (int index = 0; index < block_count_; ++index) widths |= blocks_[index].widths;
  for (int sorted = 0; widths != 0; widths &= widths - 1) {
    const int width = lowest_bit(widths);
    uint64_t due = 0;
    for (int index = 0; index < block_count_; ++index) {
      const EdgeBlock& block = blocks_[index];
      const bool may_win = block.remembered_cost[width] - travel_[width] <= least;
      due |= uint64_t{block.widths >> width & may_win} << index;
    }
    for (; due != 0 && sorted < width; ++sorted) {
      Lanes carried = all_lanes(pointers_[sorted]);
      for (int at = 0; at < sorted; ++at) {
        const Lanes held = sorted_pointers_[at];
        sorted_pointers_[at] = lower(held, carried);
        carried = higher(held, carried);
      }
      sorted_pointers_[sorted] = carried;
    }
    for (; due != 0; due &= due - 1) {
      EdgeBlock& block = blocks_[lowest_bit(due)];
      const Lanes has_width = equal(block.placed, all_lanes(width));
      if (lane_bits(has_width) == 0) {
        block.widths &= ~(1u << width);
        continue;
      }
      const Lanes costs = only_where(has_width, costs_of_width(block, width));
      block.costs = block.costs & costs;
      block.remembered_cost[width] = travel_[width] + lowest_lane(costs);
      least = std::min(least, lowest_lane(costs));
    }
  }
  return least;
}

// Capped at 254.
Lanes SmallWalker::costs_of_width(const EdgeBlock& block, int width) const {
  const Lanes size = all_lanes(ring_size_);
  Lanes targets[2 * kMaxArity], least = all_lanes(kUnpriced - 1);
  for (int at = 0; at < width; ++at) targets[at] = targets[width + at] = block.positions[at];
  // Two shifts at once; with an odd width, the last is the first again.
  for (int shift = 0; shift < width; shift += 2) {
    Lanes even = all_lanes(0), odd = even;
    for (int at = 0; at < width; ++at) {
      const Lanes pointer = sorted_pointers_[at];
      even = capped_sum(even, ring_distance(pointer, targets[shift + at], size));
      odd = capped_sum(odd, ring_distance(pointer, targets[shift + at + 1], size));
    }
    least = lower(least, lower(even, odd));
  }
  return least;
}

// The edge with the smallest tokens among those of this cost. Leaves its moves in `steps_`.
int SmallWalker::choose(int cost) {
  constexpr int kEdgeBits = 11, kTokenBits = kEdgeBits + 3;
  const Lanes wanted = all_lanes(cost);
  int64_t best = kNone;
  wide_ties_.clear();
  for (int first = 0; first < block_count_; first += 4) {
    uint64_t ties = 0;
    for (int index = first; index < std::min(first + 4, block_count_); ++index) {
      ties |= uint64_t{lane_bits(equal(blocks_[index].costs, wanted))} << (index - first) * kLanes;
    }
    for (; ties != 0; ties &= ties - 1) {
      const unsigned edge = first * kLanes + lowest_bit(ties), lane = edge % kLanes;
      const EdgeBlock& block = blocks_[edge / kLanes];
      const int placed = block.placed[lane];
      if (placed > kFew) {
        wide_ties_.push_back(edge);
        continue;
      }
      const int targets[kFew] = {block.positions[0][lane], block.positions[1][lane],
                                 block.positions[2][lane]};
      const FewMoves moves = FewMoves::smallest(ring_size_, pointers_.data(), targets, placed);
      const bool is_connection = placed == block.arities[lane];
      const int token = (4 * is_connection + placed) << kEdgeBits | edge;
      best = std::max(best, moves.rank << kTokenBits | ((1 << kTokenBits) - 1 - token));
    }
  }
  const FewMoves moves{best >> kTokenBits};
  for (int pointer = 0; pointer < kFew; ++pointer) steps_[pointer] = moves.steps(pointer);
  const int edge = best == kNone ? kNone : ~best & ((1 << kEdgeBits) - 1);
  return wide_ties_.empty() ? edge : choose_among_wide(edge);
}

int SmallWalker::choose_among_wide(int best) {
  const auto placed = [&](int edge) { return int{blocks_[edge / kLanes].placed[edge % kLanes]}; };
  const auto token = [&](int edge) {
    return std::tuple(placed(edge) == members_of(edge).size(), placed(edge), edge);
  };
  // Capped costs tie although they differ.
  Cost best_cost = best == kNone ? kUnreachable : blocks_[best / kLanes].costs[best % kLanes];
  best_moves_.assign(steps_.begin(), steps_.begin() + kFew);
  for (int edge : wide_ties_) {
    const int count = placed(edge);
    int targets[kMaxArity];
    for (int at = 0; at < count; ++at) {
      targets[at] = blocks_[edge / kLanes].positions[at][edge % kLanes];
    }
    const Span from{pointers_.data(), pointers_.data() + count};
    parking_.moves_of_many(ring_size_, 0, from, {targets, targets + count}, rival_moves_);
    Cost cost = 0;
    for (int steps : rival_moves_) cost += std::abs(steps);
    if (cost > best_cost) continue;
    const int order = cost < best_cost ? -1 : compare_moves(rival_moves_, best_moves_);
    if (order > 0 || (order == 0 && token(edge) > token(best))) continue;
    best = edge;
    best_cost = cost;
    best_moves_.swap(rival_moves_);
  }
  std::copy(best_moves_.begin(), best_moves_.end(), steps_.begin());
  return best;
}

void SmallWalker::write(int edge) {
  const Component& component = *component_;
  EdgeBlock& block = blocks_[edge / kLanes];
  const int placed = block.placed[edge % kLanes], moved = std::max(placed, kFew);
  // One byte of a register is not stored alone, since the next load would wait for it.
  static constexpr uint8_t kNumbers[kLanes] = {0, 1, 2,  3,  4,  5,  6,  7,
                                               8, 9, 10, 11, 12, 13, 14, 15};
  Lanes numbers;
  std::memcpy(&numbers, kNumbers, kLanes);
  block.waiting = block.waiting & equal(equal(numbers, all_lanes(edge % kLanes)), all_lanes(0));
  block.placed = block.placed & block.waiting;

  tape_.move({steps_.data(), steps_.data() + moved});
  for (int pointer = 0; pointer < moved; ++pointer) {
    const int position = pointers_[pointer] + steps_[pointer];
    pointers_[pointer] =
        position + (ring_size_ & -(position < 0)) - (ring_size_ & -(position >= ring_size_));
  }
  for (int pointer = 0, steps = 0; has_wide_edges_ && pointer < arity_; ++pointer) {
    steps += pointer < moved ? std::abs(steps_[pointer]) : 0;
    travel_[pointer + 1] += steps;
  }

  const int count = block.arities[edge % kLanes] - placed, given = edge_order_[edge];
  tape_.insert(placed, count, component.edge_labels[given]);
  if (count == 0 && component.roles.empty()) return;
  new_nodes_.clear();
  for (int node : members_of(edge)) {
    if (!is_placed_[node]) new_nodes_.push_back(node);
  }
  const auto key = [&](int node) {
    return std::pair(component.roles.empty() ? 0 : component.role(given, node), rank_[node]);
  };
  if (count > 1) {
    std::sort(new_nodes_.begin(), new_nodes_.end(), [&](int a, int b) { return key(a) < key(b); });
  }
  tape_.give_roles(
      placed, [&](int pointer) { return node_at_[pointers_[pointer]]; }, new_nodes_,
      [&](int node) { return component.role(given, node); });
  make_room(count);
  for (int at = 0; at < count; ++at) place(new_nodes_[at], pointers_[0] + 1 + at);
}

}  // namespace isalhg
