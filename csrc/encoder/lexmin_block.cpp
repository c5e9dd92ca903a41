#include "encoder/lexmin_block.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace isalhg {
namespace {

// In the budget's unit.
constexpr int kWorkPerBranch = 50, kWorkPerNarrowBranch = 30, kWorkPerMember = 4;

}  // namespace

int Block::compare_unlabelled(const Block& other) const {
  if (const int order = compare_moves(moves, other.moves)) return order;
  const auto token = [](const Block& b) {
    return std::tuple(b.new_nodes == 0, b.pointers, b.new_nodes);
  };
  return token(*this) < token(other) ? -1 : token(other) < token(*this);
}

void BlockChooser::reset(Budget& budget, bool is_rigid) {
  budget_ = &budget;
  for (auto* list : {&positions_, &free_slots_, &members_in_group_}) {
    list->assign(component_.num_nodes(), 0);
  }
  pointer_positions_.resize(component_.max_arity);
  const auto has_label = [](const std::vector<int>& labels) {
    return std::any_of(labels.begin(), labels.end(), [](int label) { return label != 0; });
  };
  is_labelled_ = has_label(component_.node_labels) || has_label(component_.edge_labels);
  for (Block* block : {&own_, &rival_}) block->labels.clear();
  // Other bounds settle slots in another order, which could swap symmetric nodes in `node_order`.
  is_narrow_ = is_rigid && NarrowBounds::fits(component_);
  if (is_narrow_) narrow_.reset(component_);
}

void BlockChooser::start_step() {
  budget_->spend(size_of(pointer_positions_));
  if (is_narrow_) return narrow_.start_step(ring_, groups_);
  for (int pointer = 0; pointer < size_of(pointer_positions_); ++pointer) {
    pointer_positions_[pointer] = ring_.pointer_position(pointer);
  }
}

void BlockChooser::break_ties(LexminState& state) {
  if (!is_narrow_) keep_smallest_tokens(state);
  keep_smallest_labels(state);
}

bool BlockChooser::find_cheapest_settled(LexminState& state, const Block* to_match) {
  const Cost leading = to_match ? std::max(-to_match->moves[0], 0) : 0;
  const Cost needed = leading + (to_match && to_match->cost > leading);
  own_.cost = state.known_cost;
  ties_.clear();
  unsettled_.clear();
  if (is_narrow_) return find_cheapest_narrow(state, needed);
  int64_t members = 0;
  for (int index = 0; index < state.open_count && own_.cost >= needed; ++index) {
    const int edge = state.open_edge(index), pointers = state.placed_members(edge);
    if (cost_floor(ring_, pointers, state.remembered_cost(edge)) > own_.cost) continue;
    members += component_.members[edge].size();
    if (!settled_targets(state, edge)) {
      unsettled_.push_back(edge);
      continue;
    }
    const Cost cost = parking_.cost(ring_, 0, targets_, own_.cost);
    state.remembered_cost(edge) = remember_cost(ring_, pointers, cost);
    if (cost > own_.cost) continue;
    if (cost < own_.cost) ties_.clear();
    own_.cost = cost;
    ties_.push_back(edge);
  }
  budget_->spend(kWorkPerBranch + state.open_count + kWorkPerMember * members);
  state.known_cost = own_.cost;
  return own_.cost >= needed;
}

// Goes through the edges by their bounds, up to the first that is not settled. It keeps the
// smallest tokens at once, since a block is here one number.
bool BlockChooser::find_cheapest_narrow(LexminState& state, Cost needed) {
  own_.cost = kUnreachable;
  slot_to_settle_ = kNone;
  int64_t best = -1;
  FewMoves moves{};
  const auto visit = [&](int edge) {
    const NarrowBounds::Targets targets = narrow_.targets_of(edge);
    if (!targets.are_fixed && !settled_targets(state, edge)) {
      if (slot_to_settle_ == kNone) slot_to_settle_ = open_slot_;
      return;
    }
    const FewMoves own =
        FewMoves::smallest(ring_.size(), narrow_.pointers(), targets.positions, targets.count);
    const int new_nodes = component_.members[edge].size() - targets.count;
    const int64_t rank = 32 * own.rank + 31 - 16 * (new_nodes == 0) - 4 * targets.count - new_nodes;
    if (own.cost > own_.cost) return;
    if (own.cost == own_.cost) {
      if (rank < best || (rank == best && component_.eta[edge] > component_.eta[ties_[0]])) return;
      if (rank > best || component_.eta[edge] < component_.eta[ties_[0]]) ties_.clear();
    } else {
      ties_.clear();
    }
    best = rank;
    moves = own;
    own_.cost = own.cost;
    own_.pointers = targets.count;
    own_.new_nodes = new_nodes;
    ties_.push_back(edge);
  };
  int bound = narrow_.find(state);
  while (bound != NarrowBounds::kNoEdge && bound <= own_.cost && own_.cost >= needed &&
         (slot_to_settle_ == kNone || bound < needed)) {
    bound = narrow_.take(state, bound, visit);
  }
  own_.moves.resize(component_.max_arity);
  for (int at = 0; at < component_.max_arity; ++at) own_.moves[at] = moves.steps(at);
  budget_->spend(kWorkPerNarrowBranch + state.open_count);
  return own_.cost >= needed;
}

void BlockChooser::keep_smallest_tokens(LexminState& state) {
  int kept = 0;
  for (int edge : ties_) {
    settled_targets(state, edge);
    parking_.moves(ring_, 0, targets_, own_.cost, rival_.moves);
    rival_.cost = own_.cost;
    rival_.pointers = targets_.size();
    rival_.new_nodes = component_.members[edge].size() - rival_.pointers;
    const int order = kept == 0 ? -1 : rival_.compare_unlabelled(own_);
    if (order > 0 || (order == 0 && component_.eta[edge] > component_.eta[ties_[0]])) continue;
    if (order < 0 || component_.eta[edge] < component_.eta[ties_[0]]) kept = 0;
    if (order < 0) std::swap(own_, rival_);
    ties_[kept++] = edge;
  }
  ties_.resize(kept);
}

// Lists the positions of the edge's placed members. They are the same for every open order if the
// edge has all or none of each group's free nodes.
bool BlockChooser::settled_targets(LexminState& state, int edge) {
  const int *slot_of = &state.slot_of(0), *fixed = &state.fixed(0);
  int *target = positions_.data(), *free_slot = free_slots_.data();
  for (int node : component_.members[edge]) {
    const int slot = slot_of[node];
    if (slot == LexminState::kUnplaced) continue;
    *target++ = ring_.position(slot);
    *free_slot = slot;
    free_slot += !fixed[slot];
  }
  targets_ = {positions_.data(), target};
  const Span free{free_slots_.data(), free_slot};
  open_slot_ = free_slots_[0];
  if (free.size() < 2) return free.size() == 0;
  for (int slot : free) ++members_in_group_[groups_.first[slot]];
  bool settled = true;
  for (int slot : free) {
    const bool is_covered = covers_group(state, groups_.first[slot]);
    settled &= is_covered;
    open_slot_ = is_covered ? open_slot_ : slot;
  }
  for (int slot : free) members_in_group_[groups_.first[slot]] = 0;
  return settled;
}

bool BlockChooser::covers_group(LexminState& state, int group) const {
  return members_in_group_[group] == state.free_slots(group);
}

int BlockChooser::slot_to_settle(LexminState& state) {
  if (is_narrow_) return slot_to_settle_;
  int chosen = kNone;
  Cost lowest = own_.cost;
  for (int edge : unsettled_) {
    const int pointers = state.placed_members(edge);
    if (cost_floor(ring_, pointers, state.remembered_cost(edge)) > lowest) continue;
    int slot = kNone;
    const Cost bound = lower_bound(state, edge, slot);
    state.remembered_cost(edge) = remember_cost(ring_, pointers, bound);
    if (bound < lowest || (bound == lowest && chosen == kNone)) {
      lowest = bound;
      chosen = slot;
    }
  }
  return chosen;
}

// Each pointer must reach some place that a member may have, and each member some pointer.
Cost BlockChooser::lower_bound(LexminState& state, int edge, int& nearest_free_slot) {
  const int pointers = state.placed_members(edge), far = ring_.size();
  const int *fixed = &state.fixed(0), *from = pointer_positions_.data();
  int* const nearest_to_pointer = positions_.data();
  std::fill_n(nearest_to_pointer, pointers, far);
  const auto distance_to_pointers = [&](int slot) {
    const int position = ring_.position(slot);
    int nearest = far;
    for (int pointer = 0; pointer < pointers; ++pointer) {
      const int gap = std::abs(from[pointer] - position), distance = std::min(gap, far - gap);
      nearest_to_pointer[pointer] = std::min(nearest_to_pointer[pointer], distance);
      nearest = std::min(nearest, distance);
    }
    return nearest;
  };
  Cost by_members = 0;
  int* last_group = free_slots_.data();
  for (int node : component_.members[edge]) {
    const int slot = state.slot_of(node);
    if (slot == LexminState::kUnplaced) continue;
    if (fixed[slot])
      by_members += distance_to_pointers(slot);
    else if (members_in_group_[groups_.first[slot]]++ == 0)
      *last_group++ = groups_.first[slot];
  }
  int64_t slots_tried = pointers;
  int nearest_free = far;
  for (int group : Span{free_slots_.data(), last_group}) {
    const bool is_open = !covers_group(state, group);
    int nearest = far;
    for (int slot = group; slot < groups_.end[group]; ++slot, ++slots_tried) {
      if (fixed[slot]) continue;
      const int distance = distance_to_pointers(slot);
      nearest = std::min(nearest, distance);
      if (is_open && distance < nearest_free) {
        nearest_free = distance;
        nearest_free_slot = slot;
      }
    }
    by_members += static_cast<Cost>(nearest) * std::exchange(members_in_group_[group], 0);
  }
  budget_->spend(slots_tried * (pointers + kWorkPerMember));
  return std::max(by_members,
                  std::accumulate(nearest_to_pointer, nearest_to_pointer + pointers, Cost{0}));
}

void BlockChooser::keep_smallest_labels(LexminState& state) {
  if (!is_labelled_) return;
  int kept = 0;
  for (int edge : ties_) {
    state.list_unplaced(component_.members[edge], new_nodes_);
    rival_.labels.assign(1, component_.edge_labels[edge]);
    for (int node : new_nodes_) rival_.labels.push_back(component_.node_labels[node]);
    if (kept > 0 && own_.labels < rival_.labels) continue;
    if (kept == 0 || rival_.labels < own_.labels) {
      kept = 0;
      own_.labels.swap(rival_.labels);
    }
    ties_[kept++] = edge;
  }
  ties_.resize(kept);
}

}  // namespace isalhg
