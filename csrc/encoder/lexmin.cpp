#include "encoder/lexmin.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace isalhg {
namespace {

// What these cost in the budget's unit, which is a few nanoseconds.
constexpr int kWorkPerBranch = 50, kWorkPerMember = 4, kWorkPerOrbitItem = 16;

}  // namespace

int Lexmin::Block::compare_unlabelled(const Block& other) const {
  if (const int order = compare_moves(moves, other.moves)) return order;
  const auto token = [](const Block& b) {
    return std::tuple(b.new_nodes == 0, b.pointers, b.new_nodes);
  };
  return token(*this) < token(other) ? -1 : token(other) < token(*this);
}

Lexmin::Lexmin(const Component& component, Canoniser& canoniser, Tape& tape, Budget& budget)
    : component_(component),
      canoniser_(canoniser),
      tape_(tape),
      budget_(budget),
      group_of_(component.num_nodes()),
      group_end_(component.num_nodes()),
      positions_(component.num_nodes()),
      free_slots_(component.num_nodes()),
      members_in_group_(component.num_nodes()),
      class_seen_(component.num_nodes() + component.num_edges()) {
  find_twins();
}

void Lexmin::find_twins() {
  const auto key = [&](int node) {
    return std::pair(component_.node_labels[node], component_.incident[node]);
  };
  std::vector<int> nodes(component_.num_nodes());
  std::iota(nodes.begin(), nodes.end(), 0);
  std::sort(nodes.begin(), nodes.end(), [&](int a, int b) { return key(a) < key(b); });
  twin_class_.assign(nodes.size(), 0);
  for (int at = 1; at < size_of(nodes); ++at) {
    twin_class_[nodes[at]] = twin_class_[nodes[at - 1]] + (key(nodes[at - 1]) < key(nodes[at]));
  }
}

std::vector<int> Lexmin::run(std::vector<int> orbits) {
  const int n = component_.num_nodes(), m = component_.num_edges();
  const int first_start = component_.first_start();
  for (int node = first_start; node < n; ++node) {
    if (component_.start_key(node) == component_.start_key(first_start)) options_.push_back(node);
  }
  drop_repeats(options_, orbits.data());
  LexminState blank;
  blank.reset(n, m);
  blank.orbits = std::make_shared<const std::vector<int>>(std::move(orbits));
  for (int start : options_) {
    pending_.push_back(copy_of(blank));
    place(*pending_.back(), start, 0, kNone);
    pending_.back()->fixed(0) = true;
  }
  ring_.reset(n, 0);
  tape_.label_node(component_.node_labels[first_start]);

  int max_arity = 0;
  for (int edge = 0; edge < m; ++edge)
    max_arity = std::max(max_arity, component_.members[edge].size());
  pointer_positions_.resize(max_arity);
  for (int step = 0; step < m; ++step) {
    for (int p = 0; p < max_arity; ++p) pointer_positions_[p] = ring_.pointer_position(p);
    budget_.spend(max_arity);
    while (!pending_.empty()) {
      State state = std::move(pending_.back());
      pending_.pop_back();
      expand(std::move(state));
    }
    write_block();
  }
  const int* nodes = &pending_[0]->node_in(0);
  return {nodes, nodes + n};
}

// Finds the branch's own next block by rules C1-C4, or splits it if that depends on an open order.
void Lexmin::expand(State state) {
  if (!find_cheapest_settled(*state)) return spare_.push_back(std::move(state));
  if (const int slot = slot_to_settle(*state); slot != kNone) {
    state->known_cost = own_.cost;
    return settle(std::move(state), slot);
  }
  keep_smallest_tokens(*state);
  keep_smallest_labels(*state);
  offer(std::move(state));
}

// False if, however its orders turn out, the branch moves too little to match the smallest block.
bool Lexmin::find_cheapest_settled(LexminState& state) {
  const Cost leading = survivors_.empty() ? 0 : std::max(-smallest_.moves[0], 0);
  const Cost needed = leading + (!survivors_.empty() && smallest_.cost > leading);
  own_.cost = state.known_cost;
  ties_.clear();
  unsettled_.clear();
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
  budget_.spend(kWorkPerBranch + state.open_count + kWorkPerMember * members);
  return own_.cost >= needed;
}

void Lexmin::keep_smallest_tokens(LexminState& state) {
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
bool Lexmin::settled_targets(LexminState& state, int edge) {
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
  if (free.size() < 2) return free.size() == 0;
  for (int slot : free) ++members_in_group_[group_of_[slot]];
  bool settled = true;
  for (int slot : free) settled &= covers_group(state, group_of_[slot]);
  for (int slot : free) members_in_group_[group_of_[slot]] = 0;
  return settled;
}

bool Lexmin::covers_group(LexminState& state, int group) const {
  return members_in_group_[group] == state.free_slots(group);
}

// A free slot that may let an unsettled edge match or beat the settled ones, or kNone.
int Lexmin::slot_to_settle(LexminState& state) {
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
Cost Lexmin::lower_bound(LexminState& state, int edge, int& nearest_free_slot) {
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
    else if (members_in_group_[group_of_[slot]]++ == 0)
      *last_group++ = group_of_[slot];
  }
  int64_t slots_tried = pointers;
  int nearest_free = far;
  for (int group : Span{free_slots_.data(), last_group}) {
    const bool is_open = !covers_group(state, group);
    int nearest = far;
    for (int slot = group; slot < group_end_[group]; ++slot, ++slots_tried) {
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
  budget_.spend(slots_tried * (pointers + kWorkPerMember));
  return std::max(by_members,
                  std::accumulate(nearest_to_pointer, nearest_to_pointer + pointers, Cost{0}));
}

// One branch for each kind of node that may fill the slot.
void Lexmin::settle(State state, int slot) {
  const int group = group_of_[slot];
  options_.clear();
  for (int other = group; other < group_end_[group]; ++other) {
    if (!state->fixed(other)) options_.push_back(state->node_in(other));
  }
  drop_repeats(options_, twin_class_.data());
  drop_symmetric(*state, options_, 0);
  for (int node : options_) {
    State child = node == options_.back() ? std::move(state) : copy_of(*state);
    const int displaced = child->node_in(slot);
    std::swap(child->node_in(slot), child->node_in(child->slot_of(node)));
    std::swap(child->slot_of(node), child->slot_of(displaced));
    child->fixed(slot) = true;
    --child->free_slots(group);
    fix_if_twins(*child, group);
    pending_.push_back(std::move(child));
  }
}

void Lexmin::keep_smallest_labels(LexminState& state) {
  int kept = 0;
  for (int edge : ties_) {
    list_new_nodes(state, edge);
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

void Lexmin::offer(State state) {
  int order = survivors_.empty() ? -1 : own_.compare_unlabelled(smallest_);
  if (order == 0) order = own_.labels < smallest_.labels ? -1 : smallest_.labels < own_.labels;
  if (order > 0) return spare_.push_back(std::move(state));
  if (order < 0) {
    for (Survivor& beaten : survivors_) spare_.push_back(std::move(beaten.state));
    survivors_.clear();
    surviving_edges_.clear();
    std::swap(smallest_, own_);
  }
  const int first = size_of(surviving_edges_);
  surviving_edges_.insert(surviving_edges_.end(), ties_.begin(), ties_.end());
  survivors_.push_back({std::move(state), first, size_of(surviving_edges_)});
}

void Lexmin::write_block() {
  const int first_slot = ring_.size();
  tape_.move(smallest_.moves);
  tape_.insert(smallest_.pointers, smallest_.new_nodes, smallest_.labels[0]);
  std::vector<int>& slots = new_nodes_;
  slots.clear();
  for (int at = 1; at <= smallest_.new_nodes; ++at) {
    const int slot = first_slot + at - 1;
    const bool joins = at > 1 && smallest_.labels[at] == smallest_.labels[at - 1];
    group_of_[slot] = joins ? group_of_[slot - 1] : slot;
    group_end_[group_of_[slot]] = slot + 1;
    tape_.label_node(smallest_.labels[at]);
    slots.push_back(slot);
  }
  ring_.move(smallest_.moves);
  ring_.insert(slots);

  for (auto& [state, first, last] : survivors_) {
    options_.assign(surviving_edges_.begin() + first, surviving_edges_.begin() + last);
    drop_symmetric(*state, options_, component_.num_nodes());
    for (int edge : options_) {
      pending_.push_back(edge == options_.back() ? std::move(state) : copy_of(*state));
      insert(*pending_.back(), edge, first_slot);
    }
  }
  survivors_.clear();
}

void Lexmin::insert(LexminState& state, int edge, int first_slot) {
  int* open = &state.open_edge(0);
  *std::find(open, open + state.open_count, edge) = open[state.open_count - 1];
  --state.open_count;
  state.known_cost = kUnreachable;
  list_new_nodes(state, edge);
  int slot = first_slot;
  for (int node : new_nodes_) place(state, node, slot++, edge);
  for (int group = first_slot; group < slot; group = group_end_[group]) {
    state.free_slots(group) = group_end_[group] - group;
    fix_if_twins(state, group);
  }
}

void Lexmin::place(LexminState& state, int node, int slot, int inserted_edge) {
  state.slot_of(node) = slot;
  state.node_in(slot) = node;
  for (int edge : component_.incident[node]) {
    state.remembered_cost(edge) = 0;
    if (edge != inserted_edge && state.placed_members(edge)++ == 0) {
      state.open_edge(state.open_count++) = edge;
    }
  }
}

// If a group's free nodes are all twins, any order of them will do.
void Lexmin::fix_if_twins(LexminState& state, int group) {
  int twins = kNone;
  for (int slot = group; slot < group_end_[group]; ++slot) {
    if (state.fixed(slot)) continue;
    if (twins != kNone && twins != twin_class_[state.node_in(slot)]) return;
    twins = twin_class_[state.node_in(slot)];
  }
  for (int slot = group; slot < group_end_[group]; ++slot) state.fixed(slot) = true;
}

// Canonical ranks ascend with labels, so these come out in the order of their labels.
void Lexmin::list_new_nodes(LexminState& state, int edge) {
  new_nodes_.clear();
  for (int node : component_.members[edge]) {
    if (state.slot_of(node) == LexminState::kUnplaced) new_nodes_.push_back(node);
  }
}

// Keeps one of the options (nodes or edges) that a symmetry of the branch exchanges.
void Lexmin::drop_symmetric(LexminState& state, std::vector<int>& options, int first_vertex) {
  if (options.size() < 2) return;
  // A branch has no symmetry that its ancestors lack, which usually spares the search.
  std::vector<int>& trial = new_nodes_ = options;
  if (!drop_repeats(trial, state.orbits->data() + first_vertex)) return;

  const int n = component_.num_nodes();
  component_.to_levi(levi_);
  const int past_labels = *std::max_element(levi_.colours.begin(), levi_.colours.end()) + 1;
  for (int node = 0; node < n; ++node) {
    const int slot = state.slot_of(node);
    if (slot == LexminState::kUnplaced) continue;
    levi_.colours[node] = past_labels + (state.fixed(slot) ? slot : n + group_of_[slot]);
  }
  // Written and waiting edges may have the same slots as members.
  for (int index = 0; index < state.open_count; ++index) {
    levi_.colours[n + state.open_edge(index)] += past_labels + 2 * n;
  }
  budget_.spend(int64_t{kWorkPerOrbitItem} * size_of(levi_.neighbours.items));
  canoniser_.run(levi_);
  auto orbits = std::make_shared<std::vector<int>>(levi_.size());
  for (int vertex = 0; vertex < levi_.size(); ++vertex) {
    (*orbits)[vertex] = canoniser_.orbit(vertex);
  }
  state.orbits = std::move(orbits);
  drop_repeats(options, state.orbits->data() + first_vertex);
}

// Keeps the first option of each class. True if any was dropped.
bool Lexmin::drop_repeats(std::vector<int>& options, const int* class_of) {
  const size_t before = options.size();
  size_t kept = 0;
  for (int option : options) {
    if (!std::exchange(class_seen_[class_of[option]], true)) options[kept++] = option;
  }
  options.resize(kept);
  for (int option : options) class_seen_[class_of[option]] = false;
  return kept < before;
}

Lexmin::State Lexmin::copy_of(const LexminState& state) {
  const int64_t words = LexminState::words(component_.num_nodes(), component_.num_edges());
  budget_.spend(words / 8);
  if (spare_.empty()) {
    constexpr int kOverheadBytes = 200;
    // A branch may also hold orbits of its own, at half as many words again.
    budget_.check_memory(++states_made_ * (words * 6 + kOverheadBytes));
    return std::make_unique<LexminState>(state);
  }
  State copy = std::move(spare_.back());
  spare_.pop_back();
  *copy = state;
  return copy;
}

}  // namespace isalhg
