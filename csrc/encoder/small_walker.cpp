#include "encoder/small_walker.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "language/bits.hpp"

namespace isalhg {
namespace {

constexpr int kUnpriced = 255, kNone = -1;

// Both lists ascend. Costs are capped at 254.
template <int kWidth>
Lanes costs_of_width(const Lanes* pointers, const Lanes* positions, Lanes ring_size) {
  Lanes targets[2 * kWidth + 1], least = all_lanes(kUnpriced - 1);
  for (int at = 0; at < kWidth; ++at) targets[at] = targets[kWidth + at] = positions[at];
  for (int shift = 0; shift < kWidth; ++shift) {
    Lanes costs = all_lanes(0);
    for (int at = 0; at < kWidth; ++at) {
      costs = capped_sum(costs, ring_distance(pointers[at], targets[shift + at], ring_size));
    }
    least = lower(least, costs);
  }
  return least;
}

template <size_t... kWidths>
constexpr auto by_width(std::index_sequence<kWidths...>) {
  return std::array{costs_of_width<kWidths>...};
}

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
  has_wide_edges_ = component.max_arity > kFew;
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
      block.widths |= has_gained << (width - 1);
      block.floors[width - 1] = has_gained ? 0 : block.floors[width - 1];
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
  static constexpr auto kCostsOfWidth = by_width(std::make_index_sequence<kMaxArity + 1>());
  const Lanes size = all_lanes(ring_size_);
  int sorted = 0;
  for (int index = 0; index < block_count_; ++index) {
    EdgeBlock& block = blocks_[index];
    const Lanes may_win = equal(lower(block.floors, all_lanes(least)), block.floors);
    for (unsigned due = block.widths & lane_bits(may_win); due != 0; due &= due - 1) {
      const int width = lowest_bit(due) + 1;
      const Lanes has_width = equal(block.placed, all_lanes(width));
      if (lane_bits(has_width) == 0) {
        block.widths &= ~(due & -due);
        continue;
      }
      for (; sorted < width; ++sorted) sort_in_pointer(sorted);
      const Lanes* const pointers = sorted_pointers_[width - 1].data();
      const Lanes costs =
          only_where(has_width, kCostsOfWidth[width](pointers, block.positions.data(), size));
      block.costs = block.costs & costs;
      block.floors[width - 1] = static_cast<uint8_t>(lowest_lane(costs));
      least = std::min<int>(least, block.floors[width - 1]);
    }
  }
  return least;
}

void SmallWalker::sort_in_pointer(int pointer) {
  Lanes carried = all_lanes(pointers_[pointer]);
  for (int at = 0; at < pointer; ++at) {
    const Lanes held = sorted_pointers_[pointer - 1][at];
    sorted_pointers_[pointer][at] = lower(held, carried);
    carried = higher(held, carried);
  }
  sorted_pointers_[pointer][pointer] = carried;
}

void SmallWalker::lower_floors(int pointers) {
  Lanes travel = all_lanes(0);
  for (int pointer = 0; pointer < pointers; ++pointer) {
    const Lanes counts = signed_greater(lane_numbers(), all_lanes(pointer - 1));
    travel = capped_sum(travel, counts & all_lanes(std::abs(steps_[pointer])));
  }
  for (int index = 0; index < block_count_; ++index) {
    blocks_[index].floors = higher(blocks_[index].floors, travel) - travel;
  }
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
    const Span to{targets, targets + count};
    if (ring_size_ <= kMaxSmallRing) {
      park_on_small_ring(ring_size_, from, to, rival_moves_, spare_moves_);
    } else {
      parking_.moves_of_many(ring_size_, 0, from, to, rival_moves_);
    }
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
  block.waiting =
      block.waiting & equal(equal(lane_numbers(), all_lanes(edge % kLanes)), all_lanes(0));
  block.placed = block.placed & block.waiting;

  tape_.move({steps_.data(), steps_.data() + moved});
  for (int pointer = 0; pointer < moved; ++pointer) {
    const int position = pointers_[pointer] + steps_[pointer];
    pointers_[pointer] =
        position + (ring_size_ & -(position < 0)) - (ring_size_ & -(position >= ring_size_));
  }
  if (has_wide_edges_) lower_floors(moved);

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
