// A hypergraph that is being written step by step.
#pragma once

#include <vector>

#include "steps/alphabet.hpp"
#include "steps/links.hpp"

namespace isalhg {

// The open edge starts with the anchor. Its other placed members are picked in ascending order, and
// then it is closed with some new nodes. An edge that is full closes by itself.
class Draft {
 public:
  static constexpr int kNone = -1;

  enum class Phase { kEdge, kAnchor, kEdgeLabel, kRole, kNodeLabel, kDone };
  // What a model is told of the last step, where that was no fixed action. Counted on from those.
  enum Event { kStarted, kPicked, kAnchored, kGivenScaffold, kNumEvents };

  struct Node {
    std::vector<int> edges;
    int label = kNone;
    int weight = 0;  // Its edges, each counted by its label if that is a small positive integer.
    int incidences = 0;  // The sizes of its edges, summed.
    int parent = kNone;  // The anchor of the edge that made it.
    int next = 0;        // On the ring.
    int last_used = 0;   // The number of edges when it was last in one.
    int growths = 0;     // Edges with new nodes that it was the anchor of.
    int finished_neighbours = 0;
    int first_role = kNone, last_role = kNone;
    int in_first_role = 0, in_other_roles = 0;  // Its edges.
    bool is_finished = false;                   // A sweep's pivot has left it behind.
  };
  struct Edge {
    int anchor, new_nodes;
    int label = kNone;
  };

  explicit Draft(const Alphabet& alphabet);

  bool allows_action(int action) const;
  bool may_pick(int node) const {
    return node >= first_pick() && node < size() && node != anchor();
  }
  // The nodes that may be picked are those from here on, without the anchor.
  int first_pick() const;
  int num_picks() const { return size() - first_pick() - (anchor() >= first_pick()); }
  // The step must be allowed.
  void take(Step step);

  const Alphabet& alphabet() const { return *alphabet_; }
  Phase phase() const { return phase_; }
  bool is_looking_far() const { return previous_ == kLookFar; }
  int previous() const { return previous_; }
  const std::vector<int>& open_edge() const { return open_; }
  int anchor() const { return open_[0]; }
  // The node besides the anchor that was touched last.
  int recent() const { return recent_; }
  // The anchor of the last edge that had new nodes.
  int pivot() const { return pivot_; }
  int next_to_label() const { return next_to_label_; }
  int members_awaiting_roles() const {
    return alphabet_->roles.empty() ? 0 : size_of(members_.items) - size_of(roles_);
  }
  // The nodes that were given, or 0.
  int scaffold_size() const { return scaffold_size_; }
  int edges_at_anchoring() const { return edges_at_anchoring_; }
  int size_at_anchoring() const { return size_at_anchoring_; }

  int size() const { return size_of(nodes_); }
  const Node& node(int index) const { return nodes_[index]; }
  const std::vector<Edge>& edges() const { return edges_; }
  // Of each edge: the anchor, the picks, and then the new nodes.
  const Lists& members() const { return members_; }
  // Of the member at this place in `members().items`.
  int role(int incidence) const { return incidence < size_of(roles_) ? roles_[incidence] : kNone; }
  int next_to_get_role() const { return members_.items[roles_.size()]; }
  // How many edges too many it has for a forest: for a molecule, its rings.
  int cycles() const {
    return size_of(members_.items) - members_.size() - size() + size_of(starts_);
  }
  const Links& links() const { return links_; }
  // The first node of each component.
  const std::vector<int>& starts() const { return starts_; }
  int num_finished() const { return num_finished_; }
  int greatest_degree() const { return greatest_degree_; }

 private:
  void start_component();
  void add_node(int after);
  void pick(int node);
  void move_anchor(int node);
  void close(int new_nodes);
  void label_edge(int label);
  void give_role(int role);
  void end_scaffold();
  void go_on();

  const Alphabet* alphabet_;
  Phase phase_ = Phase::kEdge;
  int previous_;
  std::vector<int> open_;
  int recent_ = 0, pivot_ = 0, next_to_label_ = 0;
  int edges_at_anchoring_ = 0, size_at_anchoring_ = 0;
  int next_anchor_ = 0;  // Takes over once the last edge has its labels.

  std::vector<Node> nodes_;
  std::vector<Edge> edges_;
  Lists members_;
  std::vector<int> roles_;
  int scaffold_size_ = 0;
  Links links_;
  std::vector<int> starts_;
  int num_finished_ = 0, greatest_degree_ = 0;
};

}  // namespace isalhg
