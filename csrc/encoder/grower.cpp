#include "encoder/grower.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace isalhg {

const std::vector<int>& Grower::run(const Component& component, int start) {
  reset(component);
  scribe_.start(component.num_nodes(), start);
  tape_.label_node(component.node_labels[start]);
  place(start);
  return write_edges();
}

const std::vector<int>& Grower::run(const Component& component, const HeadStart& head) {
  reset(component);
  scribe_.start(component.num_nodes(), head);
  for (int edge : head.edges) edges_[edge].missing = 0;
  for (int node : head.created) place(node);
  return write_edges();
}

void Grower::reset(const Component& component) {
  component_ = &component;
  find_neighbours();
  edges_.clear();
  for (int edge = 0; edge < component.num_edges(); ++edge) {
    int all = 0;
    for (int node : component.members[edge]) all ^= node;
    edges_.push_back({component.members[edge].size(), all});
  }
  nodes_.assign(component.num_nodes(), {});
  met_by_.assign(component.num_nodes(), kNone);
  offers_.clear();
  complete_.clear();
  created_.clear();
  serial_ = 0;
}

const std::vector<int>& Grower::write_edges() {
  write_complete_edges(kNone);
  while (size_of(created_) < component_->num_nodes()) {
    const Offer next = best_offer();
    write(next.edge, next.anchor);
    for (int node : new_nodes_) {
      tape_.label_node(component_->node_labels[node]);
      place(node);
    }
    write_complete_edges(next.edge);
  }
  return created_;
}

void Grower::find_neighbours() {
  const Component& component = *component_;
  neighbours_.fill(component.num_nodes(), [&](auto add) {
    for (int node = 0; node < component.num_nodes(); ++node) {
      for (int edge : component.incident[node]) {
        if (component.members[edge].size() > kWidestLinking) continue;
        for (int other : component.members[edge]) {
          if (other != node) add(other, node);
        }
      }
    }
  });
}

bool Grower::are_neighbours(int a, int b) const {
  return std::binary_search(neighbours_[a].begin(), neighbours_[a].end(), b);
}

void Grower::place(int node) {
  const int birth = nodes_[node].birth = size_of(created_);
  created_.push_back(node);
  changed_.clear();
  for (int edge : component_->incident[node]) {
    EdgeState& state = edges_[edge];
    if (state.missing == 0) continue;
    const int second_birth = state.newest == kNone ? kNone : nodes_[state.newest].birth;
    state.missing_xor ^= node;
    state.newest = node;
    if (state.oldest == kNone) state.oldest = node;
    if (--state.missing == 0) {
      complete_.push_back({edge, node, second_birth});
    } else if (state.missing == 1) {
      add_gate(edge);
    } else {
      push({{state.missing, 1, -birth, 0, edge}, edge, node, kNone});
    }
  }
  meet_neighbours(node);
  const int first_serial = serial_;
  for (int waiting : changed_) {
    if (nodes_[waiting].offer < first_serial) offer_node(waiting);
  }
  interrupt_.tick(component_->incident[node].size() + neighbours_[node].size());
}

void Grower::add_gate(int edge) {
  NodeState& waiting = nodes_[edges_[edge].missing_xor];
  const auto age = [&](int gate) {
    return std::pair(nodes_[edges_[gate].oldest].birth, -nodes_[edges_[gate].newest].birth);
  };
  if (waiting.oldest_gate == kNone || age(edge) < age(waiting.oldest_gate)) {
    waiting.oldest_gate = edge;
  }
  if (waiting.newest_gate == kNone || edges_[waiting.newest_gate].newest != edges_[edge].newest) {
    waiting.newest_gate = edge;
  }
  const int size = component_->members[edge].size();
  if (size <= kWidestLinking) waiting.links_in_gates += size - 2;
  changed_.push_back(edges_[edge].missing_xor);
}

void Grower::meet_neighbours(int node) {
  for (int other : neighbours_[node]) met_by_[other] = node;
  int previous = kNone;
  for (int other : neighbours_[node]) {
    NodeState& waiting = nodes_[other];
    if (std::exchange(previous, other) == other || waiting.birth != kNone) continue;
    // A piece is named after its newest node.
    const auto pieces = waiting.piece_of_latest.begin();
    ++waiting.pieces;
    for (int at = 0; at < waiting.compared(); ++at) {
      const int piece = pieces[at];
      if (piece == node || met_by_[waiting.latest_neighbours[at]] != node) continue;
      std::replace(pieces, pieces + waiting.compared(), piece, node);
      --waiting.pieces;
    }
    const int slot = waiting.neighbours++ % kNeighboursCompared;
    waiting.latest_neighbours[slot] = pieces[slot] = node;
    changed_.push_back(other);
  }
}

void Grower::offer_node(int node) {
  NodeState& waiting = nodes_[node];
  if (waiting.oldest_gate == kNone) return;
  waiting.offer = serial_++;
  if (waiting.is_snug()) {
    const int edge = waiting.oldest_gate, anchor = edges_[edge].oldest;
    const int latest = waiting.latest_neighbours[(waiting.neighbours - 1) % kNeighboursCompared];
    push({{1, 0, nodes_[anchor].birth, -nodes_[latest].birth, edge}, edge, anchor, waiting.offer});
  } else {
    const int edge = waiting.newest_gate, anchor = edges_[edge].newest;
    push({{1, 1, -nodes_[anchor].birth, 0, edge}, edge, anchor, waiting.offer});
  }
}

void Grower::push(Offer offer) {
  offers_.push_back(offer);
  std::push_heap(offers_.begin(), offers_.end());
}

Grower::Offer Grower::best_offer() {
  const auto is_current = [&](const Offer& offer) {
    const EdgeState& state = edges_[offer.edge];
    return state.missing == offer.rank[0] &&
           (state.missing > 1 || nodes_[state.missing_xor].offer == offer.serial);
  };
  for (; !is_current(offers_.front()); offers_.pop_back()) {
    std::pop_heap(offers_.begin(), offers_.end());
  }
  Offer best = offers_.front();
  if (best.rank[0] > 1) return best;
  for (int node = edges_[best.edge].missing_xor; (node = nested_node(node)) != kNone;) {
    best.edge = nodes_[node].oldest_gate;
    best.anchor = edges_[best.edge].oldest;
  }
  return best;
}

// In a planar graph, placing `node` first would wall this one in behind the rim.
int Grower::nested_node(int node) const {
  const auto is_snug_in_graph = [&](const NodeState& state) {
    return state.birth == kNone && state.is_snug() && state.links_in_gates == 0;
  };
  const Span around = neighbours_[node];
  if (!is_snug_in_graph(nodes_[node]) || around.size() > kMostNeighboursToYield) return kNone;
  for (int other : around) {
    const NodeState& state = nodes_[other];
    if (!is_snug_in_graph(state) || state.oldest_gate == kNone) continue;
    if (neighbours_[other].size() >= around.size()) continue;
    const auto first = state.latest_neighbours.begin();
    const auto is_shared = [&](int placed) { return are_neighbours(node, placed); };
    if (std::count_if(first, first + state.compared(), is_shared) > 1) {
      return other;
    }
  }
  return kNone;
}

void Grower::write_complete_edges(int last_edge) {
  std::sort(complete_.begin(), complete_.end(), [&](const Complete& a, const Complete& b) {
    return std::tuple(nodes_[b.anchor].birth, b.second_birth, a.edge) <
           std::tuple(nodes_[a.anchor].birth, a.second_birth, b.edge);
  });
  Complete* const end = complete_.data() + complete_.size();
  for (Complete *first = complete_.data(), *last = first; first != end; first = last) {
    while (last != end && last->anchor == first->anchor) ++last;
    write_chain(first, last, last_edge);
  }
  complete_.clear();
}

// The complete edges of one new node. On a surface, each then continues the fan around it.
void Grower::write_chain(Complete* first, Complete* last, int last_edge) {
  const bool is_short = last - first <= kLongestChain;
  for (int turn = 1; first != last; ++first, ++turn) {
    if (is_short && last_edge != kNone && last - first > 1) {
      Complete* best = first;
      for (Complete* waiting = first; waiting != last; ++waiting) {
        if (const int level = closeness(*waiting, last_edge)) {
          waiting->closeness = std::max(waiting->closeness, level * kLongestChain + turn);
        }
        if (waiting->closeness > best->closeness) best = waiting;
      }
      std::rotate(first, best, best + 1);
    }
    write(last_edge = first->edge, first->anchor);
  }
}

// 2 if the edges share a member besides the anchor, 1 if two such members are neighbours.
int Grower::closeness(const Complete& waiting, int written) const {
  const Span ours = component_->members[waiting.edge], theirs = component_->members[written];
  if (std::max(ours.size(), theirs.size()) > kWidestLinking) return 0;
  int level = 0;
  for (int a : ours) {
    for (int b : theirs) {
      if (a == waiting.anchor || b == waiting.anchor) continue;
      if (a == b) return 2;
      if (level == 0) level = are_neighbours(a, b);
    }
  }
  return level;
}

void Grower::write(int edge, int anchor) {
  others_.clear();
  new_nodes_.clear();
  for (int node : component_->members[edge]) {
    if (node != anchor) (nodes_[node].birth == kNone ? new_nodes_ : others_).push_back(node);
  }
  edges_[edge].missing = 0;
  const int label = component_->edge_labels[edge];
  component_->sort_by_role(edge, new_nodes_);
  const Cost moves = scribe_.write(anchor, span_of(others_), new_nodes_, label,
                                   [&](int node) { return component_->role(edge, node); });
  interrupt_.tick(moves + component_->members[edge].size());
}

}  // namespace isalhg
