#include "encoder/lexmin.hpp"

#include <algorithm>
#include <utility>

namespace isalhg {
namespace {

// In the budget's unit.
constexpr int kWorkPerOrbitItem = 16;

}  // namespace

void Lexmin::reset(Budget& budget, bool is_rigid) {
  budget_ = &budget;
  chooser_.reset(budget, is_rigid);
  groups_.first.assign(component_.num_nodes(), 0);
  groups_.end.assign(component_.num_nodes(), 1);
  class_seen_.assign(component_.num_nodes() + component_.num_edges(), false);
  options_.clear();
  states_made_ = 0;
}

void Lexmin::release_states() {
  constexpr size_t kMostKept = 64;
  for (auto* states : {&pending_, &spare_}) {
    for (State& state : *states) {
      if (state && unused_.size() < kMostKept) unused_.push_back(std::move(state));
    }
    states->clear();
  }
  survivors_.clear();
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

std::vector<int> Lexmin::run(std::vector<int> orbits, Budget& budget) {
  reset(budget, orbits.empty());
  try {
    std::vector<int> created = search(std::move(orbits));
    release_states();
    return created;
  } catch (...) {
    release_states();
    throw;
  }
}

std::vector<int> Lexmin::search(std::vector<int> orbits) {
  const int n = component_.num_nodes(), m = component_.num_edges();
  const int first_start = component_.first_start();
  for (int node = first_start; node < n; ++node) {
    if (component_.start_key(node) == component_.start_key(first_start)) options_.push_back(node);
  }
  LexminState blank;
  blank.reset(n, m);
  if (orbits.empty()) {
    twin_class_.resize(n);
    std::iota(twin_class_.begin(), twin_class_.end(), 0);
  } else {
    find_twins();
    drop_repeats(options_, orbits.data());
    blank.orbits = std::make_shared<const std::vector<int>>(std::move(orbits));
  }
  for (int start : options_) {
    pending_.push_back(copy_of(blank));
    place(*pending_.back(), start, 0, kNone);
    pending_.back()->fixed(0) = true;
  }
  ring_.reset(n, 0);
  tape_.label_node(component_.node_labels[first_start]);

  for (int step = 0; step < m; ++step) {
    chooser_.start_step();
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

void Lexmin::expand(State state) {
  if (!chooser_.find_cheapest_settled(*state, survivors_.empty() ? nullptr : &smallest_)) {
    spare_.push_back(std::move(state));
  } else if (const int slot = chooser_.slot_to_settle(*state); slot != kNone) {
    settle(std::move(state), slot);
  } else {
    chooser_.break_ties(*state);
    offer(std::move(state));
  }
}

// One branch for each kind of node that may fill the slot.
void Lexmin::settle(State state, int slot) {
  const int group = groups_.first[slot];
  options_.clear();
  for (int other = group; other < groups_.end[group]; ++other) {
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

void Lexmin::offer(State state) {
  const Block& own = chooser_.block();
  int order = survivors_.empty() ? -1 : own.compare_unlabelled(smallest_);
  if (order == 0) order = own.labels < smallest_.labels ? -1 : smallest_.labels < own.labels;
  if (order > 0) return spare_.push_back(std::move(state));
  if (order < 0) {
    for (Survivor& beaten : survivors_) spare_.push_back(std::move(beaten.state));
    survivors_.clear();
    surviving_edges_.clear();
    smallest_ = own;
  }
  const int first = size_of(surviving_edges_);
  for (int edge : chooser_.edges()) surviving_edges_.push_back(edge);
  survivors_.push_back({std::move(state), first, size_of(surviving_edges_)});
}

void Lexmin::write_block() {
  const int first_slot = ring_.size();
  tape_.move(span_of(smallest_.moves));
  tape_.insert(smallest_.pointers, smallest_.new_nodes, smallest_.label(0));
  std::vector<int>& slots = new_nodes_;
  slots.clear();
  for (int at = 1; at <= smallest_.new_nodes; ++at) {
    const int slot = first_slot + at - 1;
    const bool joins = at > 1 && smallest_.label(at) == smallest_.label(at - 1);
    groups_.first[slot] = joins ? groups_.first[slot - 1] : slot;
    groups_.end[groups_.first[slot]] = slot + 1;
    tape_.label_node(smallest_.label(at));
    slots.push_back(slot);
  }
  ring_.move(smallest_.moves);
  ring_.insert(slots);

  for (auto& [state, first, last] : survivors_) {
    options_.clear();
    for (int at = first; at < last; ++at) options_.push_back(surviving_edges_[at]);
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
  state.list_unplaced(component_.members[edge], new_nodes_);
  int slot = first_slot;
  for (int node : new_nodes_) place(state, node, slot++, edge);
  for (int group = first_slot; group < slot; group = groups_.end[group]) {
    state.free_slots(group) = groups_.end[group] - group;
    fix_if_twins(state, group);
  }
}

void Lexmin::place(LexminState& state, int node, int slot, int inserted_edge) {
  state.slot_of(node) = slot;
  state.node_in(slot) = node;
  for (int edge : component_.incident[node]) {
    state.remembered_cost(edge) = 0;
    const bool counts = edge != inserted_edge;
    int& placed = state.placed_members(edge);
    // Stores before it knows whether to keep, since a branch would be hard to predict.
    state.open_edge(state.open_count) = edge;
    state.open_count += counts & (placed == 0);
    placed += counts;
  }
}

// If a group's free nodes are all twins, any order of them will do.
void Lexmin::fix_if_twins(LexminState& state, int group) {
  int twins = kNone;
  for (int slot = group; slot < groups_.end[group]; ++slot) {
    if (state.fixed(slot)) continue;
    if (twins != kNone && twins != twin_class_[state.node_in(slot)]) return;
    twins = twin_class_[state.node_in(slot)];
  }
  for (int slot = group; slot < groups_.end[group]; ++slot) state.fixed(slot) = true;
}

// Keeps one of the options (nodes or edges) that a symmetry of the branch exchanges.
void Lexmin::drop_symmetric(LexminState& state, std::vector<int>& options, int first_vertex) {
  if (options.size() < 2 || !state.orbits) return;
  // A branch has no symmetry that its ancestors lack, which usually spares the search.
  std::vector<int>& trial = new_nodes_ = options;
  if (!drop_repeats(trial, state.orbits->data() + first_vertex)) return;

  const int n = component_.num_nodes();
  component_.to_levi(levi_);
  const int past_labels = *std::max_element(levi_.colours.begin(), levi_.colours.end()) + 1;
  for (int node = 0; node < n; ++node) {
    const int slot = state.slot_of(node);
    if (slot == LexminState::kUnplaced) continue;
    levi_.colours[node] = past_labels + (state.fixed(slot) ? slot : n + groups_.first[slot]);
  }
  // Written and waiting edges may have the same slots as members.
  for (int index = 0; index < state.open_count; ++index) {
    levi_.colours[n + state.open_edge(index)] += past_labels + 2 * n;
  }
  budget_->spend(int64_t{kWorkPerOrbitItem} * size_of(levi_.neighbours.items));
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
  budget_->spend(words / 8);
  if (spare_.empty()) {
    constexpr int kOverheadBytes = 200;
    // A branch may also hold orbits of its own, at half as many words again.
    budget_->check_memory(++states_made_ * (words * 6 + kOverheadBytes));
    if (unused_.empty()) return std::make_unique<LexminState>(state);
  }
  std::vector<State>& from = spare_.empty() ? unused_ : spare_;
  State copy = std::move(from.back());
  from.pop_back();
  *copy = state;
  return copy;
}

}  // namespace isalhg
