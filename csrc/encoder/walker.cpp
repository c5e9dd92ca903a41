#include "encoder/walker.hpp"

#include <tuple>
#include <utility>

namespace isalhg {

const std::vector<int>& Walker::run(const Component& component, int start, bool sweep) {
  reset(component, sweep);
  ring_.reset(component.num_nodes(), start);
  tape_.label_node(component.node_labels[start]);
  place(start);
  return write_edges(component.num_edges());
}

const std::vector<int>& Walker::run(const Component& component, const HeadStart& head, bool sweep) {
  reset(component, sweep);
  ring_.reset(component.num_nodes(), head);
  for (int edge : head.edges) edges_[edge].placed = kWritten;
  for (int node : head.created) place(node);
  return write_edges(component.num_edges() - size_of(head.edges));
}

void Walker::reset(const Component& component, bool sweep) {
  const int n = component.num_nodes(), m = component.num_edges();
  component_ = &component;
  sweep_ = sweep;
  created_.clear();
  all_shared_.clear();
  targets_.resize(n);
  edges_.assign(m, {});
  placed_.resize(component.members.items.size());
  shared_.resize(component.incident.items.size());
  next_single_ = component.incident.offsets;
  shared_count_.assign(n, 0);
  waiting_count_.assign(n, 0);
  is_placed_.assign(n, false);
  singles_left_ = shared_left_ = 0;
  uses_queues_ = EdgeQueues::are_worth_it(component);
  if (uses_queues_) queues_.reset(m);
}

const std::vector<int>& Walker::write_edges(int count) {
  for (step_ = 0; step_ < count; ++step_) {
    if (sweep_) advance_pivot();
    choose();
    write(best_.edge);
  }
  return created_;
}

void Walker::place(int node) {
  const Component& component = *component_;
  created_.push_back(node);
  is_placed_[node] = true;
  for (int edge : component.incident[node]) {
    EdgeState& state = edges_[edge];
    if (state.placed == kWritten) continue;
    placed_[component.members.offsets[edge] + state.placed++] = node;
    ++waiting_count_[node];
    state.remembered_cost = 0;
    singles_left_ += (state.placed == 1) - (state.placed == 2);
    const bool is_complete = state.placed == component.members[edge].size();
    const bool is_first = !uses_queues_ || queues_.join(edge, node, is_complete);
    if (state.is_shared) {
      share(node, edge);
    } else if (state.placed > 1 && is_first) {
      start_sharing(edge);
    }
  }
  if (uses_queues_) queues_.for_new_leaders([&](int edge) { start_sharing(edge); });
}

void Walker::share(int node, int edge) {
  shared_[component_->incident.offsets[node] + shared_count_[node]++] = edge;
}

void Walker::start_sharing(int edge) {
  EdgeState& state = edges_[edge];
  if (state.placed < 2 || std::exchange(state.is_shared, true)) return;
  const int* placed = &placed_[component_->members.offsets[edge]];
  for (int node : Span{placed, placed + state.placed}) share(node, edge);
  all_shared_.push_back(edge);
  ++shared_left_;
}

void Walker::advance_pivot() {
  int steps = 0;
  while (waiting_count_[ring_.node_at(steps - 1)] == 0) ++steps;
  if (steps == 0 && step_ > 0) return;
  best_moves_.assign(1, steps);
  tape_.move(span_of(best_moves_));
  ring_.move(best_moves_);
  const int pivot = ring_.node_under(0);
  for (int edge : component_->incident[pivot]) {
    edges_[edge].pivot = pivot;
    edges_[edge].remembered_cost = 0;
  }
}

// Searches outward from the pointers, so a step costs about its moves times a degree, not a pass
// over all edges. A shared edge that is unseen within radii r1 and r2 of pointers 1 and 2 costs at
// least r1 + r2; growing whichever side has less work steers round hubs.
void Walker::choose() {
  best_ = {};
  try_first_single(ring_.node_under(0));
  // V1,j without a move comes before everything else.
  if (best_.edge >= 0 && component_->members[best_.edge].size() > 1) return;

  const bool few = !sweep_ && shared_left_ <= kFew;
  if (few && shared_left_ > 0) try_all_shared();

  const int half = ring_.size() / 2;
  const int centre[2] = {ring_.pointer_position(0), ring_.pointer_position(1)};
  const int last_radius[2] = {sweep_ ? 0 : half, half};
  int radius[2] = {0, 0};
  const auto load = [&](int side) {
    return 1 + shared_count_[ring_.node_at(centre[side] - radius[side])] +
           shared_count_[ring_.node_at(centre[side] + radius[side])];
  };
  int64_t work[2] = {load(0), load(1)};
  bool seek_shared = !few && shared_left_ > 0, seek_singles = !sweep_ && singles_left_ > 0;
  for (int distance = 0; distance <= best_.cost && (seek_shared || seek_singles); ++distance) {
    if (seek_singles && distance > 0) {
      try_first_single(ring_.node_at(centre[0] - distance));
      try_first_single(ring_.node_at(centre[0] + distance));
      seek_singles = distance < half;
    }
    if (seek_shared) {
      const int side = work[1] < work[0];
      try_shared(ring_.node_at(centre[side] - radius[side]));
      if (radius[side] > 0) try_shared(ring_.node_at(centre[side] + radius[side]));
      seek_shared = radius[side]++ < last_radius[side];
      if (seek_shared) work[side] += load(side);
    }
  }
}

// A node's single edges all need the same moves, so only the lowest can win.
void Walker::try_first_single(int node) {
  const Lists& incident = component_->incident;
  int& next = next_single_[node];
  while (next < incident.offsets[node + 1] && edges_[incident.items[next]].placed != 1) ++next;
  if (next < incident.offsets[node + 1]) consider(incident.items[next]);
}

// Tries the most promising edge first, and filters the others without branching on each.
void Walker::try_all_shared() {
  int* const edges = all_shared_.data();
  int floors[kFew + 1], count = 0, lowest = 0;
  for (int edge : all_shared_) {
    const EdgeState state = edges_[edge];
    edges[count] = edge;
    floors[count] = cost_floor(ring_, std::max(state.placed, 0), state.remembered_cost);
    count += state.placed != kWritten;
  }
  all_shared_.resize(count);
  for (int at = 1; at < count; ++at) lowest = floors[at] < floors[lowest] ? at : lowest;
  consider(edges[lowest]);
  int kept[kFew], left = 0;
  for (int at = 0; at < count; ++at) {
    kept[left] = at;
    left += (floors[at] <= best_.cost) & (at != lowest);
  }
  for (int at : Span{kept, kept + left}) {
    if (floors[at] <= best_.cost) consider(edges[at]);
  }
  interrupt_.tick(count);
}

void Walker::try_shared(int node) {
  int* edges = shared_.data() + component_->incident.offsets[node];
  int count = shared_count_[node];
  interrupt_.tick(count + 1);
  const int pivot = sweep_ ? ring_.node_under(0) : -1;
  for (int at = 0; at < count;) {
    const int edge = edges[at];
    EdgeState& state = edges_[edge];
    if (state.placed == kWritten) {
      edges[at] = edges[--count];
      continue;
    }
    ++at;
    if (cost_floor(ring_, state.placed, state.remembered_cost) > best_.cost) continue;
    if (state.pivot == pivot && std::exchange(state.tried_at_step, step_) != step_) consider(edge);
  }
  shared_count_[node] = count;
}

inline void Walker::consider(int edge) {
  const Span positions = targets(edge);
  const Cost cost = positions.size() ? parking_.cost(ring_, sweep_, positions, best_.cost) : 0;
  edges_[edge].remembered_cost = remember_cost(ring_, edges_[edge].placed, cost);
  if (cost > best_.cost) return;
  if (cost < best_.cost)
    best_ = {cost, edge, false};
  else
    break_tie(edge);
}

void Walker::break_tie(int edge) {
  if (!best_.has_moves) find_moves(best_.edge, best_.cost, best_moves_);
  best_.has_moves = true;
  find_moves(edge, best_.cost, rival_moves_);
  // With equally many placed members, the lower edge has fewer new ones.
  const auto token = [&](int e) {
    return std::tuple(edges_[e].placed == component_->members[e].size(), edges_[e].placed, e);
  };
  const int order = compare_moves(rival_moves_, best_moves_);
  if (order < 0 || (order == 0 && token(edge) < token(best_.edge))) {
    best_.edge = edge;
    best_moves_.swap(rival_moves_);
  }
}

// The positions to park on. In a sweep, pointer 1 keeps the pivot.
inline Span Walker::targets(int edge) {
  const int* placed = &placed_[component_->members.offsets[edge]];
  const int pivot = sweep_ ? ring_.node_under(0) : -1;
  int* last = targets_.data();
  for (int at = 0, count = edges_[edge].placed; at < count; ++at) {
    *last = ring_.position(placed[at]);
    last += placed[at] != pivot;
  }
  return {targets_.data(), last};
}

void Walker::find_moves(int edge, Cost cost, Moves& moves) {
  parking_.moves(ring_, sweep_, targets(edge), cost, moves);
}

void Walker::write(int edge) {
  if (!best_.has_moves) find_moves(edge, best_.cost, best_moves_);
  tape_.move(span_of(best_moves_));
  ring_.move(best_moves_);
  interrupt_.tick(best_.cost + component_->members[edge].size());

  new_nodes_.clear();
  for (int node : component_->members[edge]) {
    if (is_placed_[node])
      --waiting_count_[node];
    else
      new_nodes_.push_back(node);
  }
  component_->sort_by_role(edge, new_nodes_);
  tape_.insert(edges_[edge].placed, size_of(new_nodes_), component_->edge_labels[edge]);
  tape_.give_roles(
      edges_[edge].placed, [&](int pointer) { return ring_.node_under(pointer); }, new_nodes_,
      [&](int node) { return component_->role(edge, node); });
  --(edges_[edge].placed == 1 ? singles_left_ : shared_left_);
  edges_[edge].placed = kWritten;
  ring_.insert(new_nodes_);
  if (uses_queues_) {
    queues_.leave(edge);
    queues_.for_new_leaders([&](int next) { start_sharing(next); });
  }
  for (int node : new_nodes_) {
    tape_.label_node(component_->node_labels[node]);
    place(node);
  }
}

}  // namespace isalhg
