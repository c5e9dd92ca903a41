// How the nodes of a draft stand to its anchor, its recent node and its open edge.
#pragma once

#include <vector>

#include "steps/draft.hpp"

namespace isalhg {

// A value for each node, cleared in the time it took to fill.
template <class Value>
class ByNode {
 public:
  void reset(int size) {
    for (int node : touched_) values_[node] = {}, is_touched_[node] = false;
    touched_.clear();
    if (size_of(values_) < size) values_.resize(size), is_touched_.resize(size);
  }
  Value& touch(int node) {
    if (!is_touched_[node]) touched_.push_back(node);
    is_touched_[node] = true;
    return values_[node];
  }
  const Value& operator[](int node) const { return values_[node]; }
  // In the order of the first touch.
  const std::vector<int>& touched() const { return touched_; }

 private:
  std::vector<Value> values_;
  std::vector<char> is_touched_;
  std::vector<int> touched_;
};

// Every search has a budget, so that a step's cost does not grow with the hypergraph.
class Survey {
 public:
  static constexpr int kWalkSteps = 5;

  struct Relation {
    int shared_edges = 0, common_neighbours = 0;
    int rim_paths = 0;          // Paths of two links on the rim.
    int middle_neighbours = 0;  // Of the middle node of the last such path.
    int role = Draft::kNone;    // The node's, in the newest shared edge that has given it one.
    int sides = Draft::kNone;   // Of the link between the two.
  };
  // Of a random walk over the links from the anchor. A ratio is the chance to be on the node over
  // the chance that a walk has which forgot its start.
  struct Walk {
    int distance = 0;  // 0 if it was not reached.
    float short_ratio = 0, long_ratio = 0;
  };
  // Of the edges that hold all of the open edge, and the node.
  struct Overlap {
    int edges = 0;
    bool is_duplicate = false;  // One of them has no other member.
  };
  // Each counts from 1, and is 0 where it does not apply or is too far.
  struct Place {
    int on_ring = 0;       // Forward from the anchor.
    int above_anchor = 0;  // In the tree of parents.
    int on_rim = 0;        // By age among the rim's nodes, from the pivot on. Older is negative.
    int among_newest = 0;  // By falling age among the rim's nodes.
    bool in_last_edge = false;
  };

  // Call `forget` first unless the draft is the last one, or has grown from it.
  void take(const Draft& draft);
  void forget() { walked_from_ = {Draft::kNone, 0}; }

  ByNode<Relation> to_anchor, to_recent;
  ByNode<Walk> walk;
  ByNode<Overlap> overlap;
  ByNode<Place> place;
  Overlap open_edge;  // Without a further node.
  // Nodes whose long ratio is over 1: roughly, the anchor's community.
  int community = 0, unfinished_community = 0;

  // Among the newest nodes: those on the rim that are older than the pivot, the others on it, and
  // those with at most two neighbours.
  int rim_behind = 0, rim_ahead = 0, loose_ends = 0;

 private:
  void relate(const Draft& draft, int from, ByNode<Relation>& relations);
  void walk_from_anchor(const Draft& draft);
  void find_overlaps(const Draft& draft);
  void find_places(const Draft& draft);

  std::pair<int, int> walked_from_{Draft::kNone, 0};  // The anchor, and the number of edges.
  ByNode<float> chances_, next_chances_;
  ByNode<char> is_open_;
};

}  // namespace isalhg
