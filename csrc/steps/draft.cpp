#include "steps/draft.hpp"

#include <algorithm>

#include "language/errors.hpp"
#include "language/labels.hpp"

namespace isalhg {
namespace {

int weight_of(const std::string& label) {
  return label.size() == 1 && is_digit(label[0]) ? std::max(label[0] - '0', 1) : 1;
}

}  // namespace

Draft::Draft(const Alphabet& alphabet)
    : alphabet_(&alphabet), previous_(alphabet.num_actions() + kStarted) {
  start_component();
}

bool Draft::allows_action(int action) const {
  if (action < 0 || action >= alphabet_->num_actions() || is_looking_far()) return false;
  if (action == kLookFar) return num_picks() > 0;
  if (action >= alphabet_->first_role()) return phase_ == Phase::kRole;
  if (action >= alphabet_->first_edge_label()) return phase_ == Phase::kEdgeLabel;
  if (action >= alphabet_->first_node_label()) return phase_ == Phase::kNodeLabel;
  if (phase_ != Phase::kEdge) return false;
  if (action >= kFirstClosing) {
    return size_of(open_) + action - kFirstClosing <= alphabet_->max_arity;
  }
  // The anchor is moved only to make an edge, so that a string has one reading.
  if (open_.size() > 1 || previous_ == alphabet_->num_actions() + kAnchored) return false;
  return action != kMoveAnchor || size() - starts_.back() > 1;
}

int Draft::first_pick() const {
  if (phase_ == Phase::kAnchor) return starts_.back();
  if (phase_ != Phase::kEdge || alphabet_->max_arity == 1) return size();
  return open_.size() > 1 ? open_.back() + 1 : starts_.back();
}

void Draft::take(Step step) {
  const int action = previous_ = step.action;
  if (action == Step::kPick) {
    pick(step.node);
  } else if (action == Step::kScaffoldEnd) {
    end_scaffold();
  } else if (action == kEnd) {
    phase_ = Phase::kDone;
  } else if (action == kComponent) {
    start_component();
  } else if (action == kMoveAnchor) {
    phase_ = Phase::kAnchor;
  } else if (action >= alphabet_->first_role()) {
    give_role(action - alphabet_->first_role());
  } else if (action >= alphabet_->first_edge_label()) {
    label_edge(action - alphabet_->first_edge_label());
  } else if (action >= alphabet_->first_node_label()) {
    nodes_[next_to_label_++].label = action - alphabet_->first_node_label();
    go_on();
  } else if (action >= kFirstClosing) {
    close(action - kFirstClosing);
  }
}

void Draft::start_component() {
  const int start = recent_ = pivot_ = next_anchor_ = size();
  starts_.push_back(start);
  add_node(start);
  open_.assign(1, start);
  edges_at_anchoring_ = size_of(edges_);
  size_at_anchoring_ = size();
  num_finished_ = greatest_degree_ = 0;
  go_on();
}

void Draft::add_node(int after) {
  check_limit(size() + 1, kMaxNodes, "nodes");
  const int node = size();
  nodes_.emplace_back();
  nodes_[node].next = nodes_[after].next;
  nodes_[after].next = node;
  links_.add_node();
}

void Draft::pick(int node) {
  previous_ = alphabet_->num_actions() + (phase_ == Phase::kAnchor ? kAnchored : kPicked);
  if (phase_ == Phase::kAnchor) {
    phase_ = Phase::kEdge;
    recent_ = anchor();
    return move_anchor(node);
  }
  open_.push_back(recent_ = node);
  if (size_of(open_) == alphabet_->max_arity) close(0);
}

void Draft::move_anchor(int node) {
  // A sweep never goes back, so a move to a finished node says nothing about the others.
  if (alphabet_->order == Order::kSweep && !nodes_[node].is_finished) {
    for (int left = anchor(); left != node; left = nodes_[left].next) {
      if (nodes_[left].is_finished) continue;
      nodes_[left].is_finished = true;
      ++num_finished_;
      for (Links::End end : links_.at(left)) ++nodes_[end.node].finished_neighbours;
    }
  }
  open_[0] = next_anchor_ = node;
  edges_at_anchoring_ = size_of(edges_);
  size_at_anchoring_ = size();
}

void Draft::close(int new_nodes) {
  const int from = anchor(), edge = size_of(edges_);
  if (open_.size() == 1 && new_nodes > 0) {
    recent_ = alphabet_->order == Order::kGrow ? from : size() + new_nodes - 1;
  }
  for (int after = from, left = new_nodes; left > 0; --left, after = size() - 1) {
    add_node(after);
    nodes_.back().parent = from;
    open_.push_back(size() - 1);
  }
  check_limit(members_.items.size() + open_.size(), kMaxIncidences, "incidences");
  edges_.push_back({from, new_nodes});
  members_.items.insert(members_.items.end(), open_.begin(), open_.end());
  members_.close();
  links_.add_edge(span_of(open_));
  for (int member : open_) {
    Node& node = nodes_[member];
    node.edges.push_back(edge);
    ++node.weight;
    node.incidences += size_of(open_);
    node.last_used = edge + 1;
    greatest_degree_ = std::max(greatest_degree_, size_of(node.edges));
  }
  if (new_nodes > 0) {
    ++nodes_[pivot_ = from].growths;
    if (alphabet_->order == Order::kGrow) next_anchor_ = size() - 1;
  }
  open_.resize(1);
  if (alphabet_->edge_labels.empty()) return go_on();
  phase_ = Phase::kEdgeLabel;
}

void Draft::label_edge(int label) {
  edges_.back().label = label;
  for (int member : members_[members_.size() - 1]) {
    nodes_[member].weight += weight_of(alphabet_->edge_labels[label]) - 1;
  }
  go_on();
}

void Draft::give_role(int role) {
  Node& node = nodes_[next_to_get_role()];
  roles_.push_back(node.last_role = role);
  if (node.first_role == kNone) node.first_role = role;
  ++(role == node.first_role ? node.in_first_role : node.in_other_roles);
  go_on();
}

// A sweep over the scaffold has finished none of its nodes.
void Draft::end_scaffold() {
  previous_ = alphabet_->num_actions() + kGivenScaffold;
  scaffold_size_ = size();
  num_finished_ = 0;
  for (Node& node : nodes_) node.is_finished = false, node.finished_neighbours = 0;
}

void Draft::go_on() {
  if (members_awaiting_roles() > 0) {
    phase_ = Phase::kRole;
    return;
  }
  if (alphabet_->node_labels.empty()) next_to_label_ = size();
  phase_ = next_to_label_ < size() ? Phase::kNodeLabel : Phase::kEdge;
  if (phase_ == Phase::kEdge && next_anchor_ != anchor()) move_anchor(next_anchor_);
}

}  // namespace isalhg
