// The `grow` encoder: add a node, write every edge that it completes, and choose the next node.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "encoder/component.hpp"
#include "encoder/scribe.hpp"
#include "language/interrupt.hpp"

namespace isalhg {

// docs/language.md gives the rules. The component's numbering settles what they leave open: the
// lower edge goes first, and new nodes are made by role, then in ascending order.
class Grower {
 public:
  Grower(Tape& tape, Interrupt& interrupt) : tape_(tape), interrupt_(interrupt) {}

  // Writes the component. Returns its nodes in creation order.
  const std::vector<int>& run(const Component& component, int start);
  // Writes what `head` has left.
  const std::vector<int>& run(const Component& component, const HeadStart& head);

 private:
  // These bound the work at hubs and wide edges. Stored strings depend on them.
  static constexpr int kWidestLinking = 4, kNeighboursCompared = 8, kLongestChain = 16;
  static constexpr int kMostNeighboursToYield = 16;
  static constexpr int kNone = -1;

  struct EdgeState {
    int missing;         // Members that are not placed; 0 once it is written.
    int missing_xor;     // Names the last missing member.
    int oldest = kNone;  // Of its placed members.
    int newest = kNone;
  };
  // A gate of a waiting node is an edge that lacks only this node.
  struct NodeState {
    int birth = kNone;  // Its place in the creation order.
    int oldest_gate = kNone, newest_gate = kNone;
    // Its placed neighbours, the connected pieces that they form, and the links that its gates
    // have among them.
    int neighbours = 0, pieces = 0, links_in_gates = 0;
    std::array<int, kNeighboursCompared> latest_neighbours{}, piece_of_latest{};
    int offer = kNone;  // The serial number of its latest offer.

    int compared() const { return std::min(neighbours, kNeighboursCompared); }
    bool is_snug() const {
      return neighbours >= 2 && (links_in_gates ? links_in_gates >= neighbours - 1 : pieces == 1);
    }
  };
  // An edge that could be written next. The least rank wins.
  struct Offer {
    std::array<int, 5> rank;
    int edge, anchor, serial;

    bool operator<(const Offer& other) const { return other.rank < rank; }
  };
  struct Complete {
    int edge, anchor;
    int second_birth;  // Of its newest member but the anchor.
    int closeness = 0;
  };

  void reset(const Component& component);
  const std::vector<int>& write_edges();
  void find_neighbours();
  bool are_neighbours(int a, int b) const;
  void place(int node);
  void add_gate(int edge);
  void meet_neighbours(int node);
  void offer_node(int node);
  void push(Offer offer);
  Offer best_offer();
  int nested_node(int node) const;
  void write_complete_edges(int last_edge);
  void write_chain(Complete* first, Complete* last, int last_edge);
  int closeness(const Complete& waiting, int written) const;
  void write(int edge, int anchor);

  Tape& tape_;
  Interrupt& interrupt_;
  Scribe scribe_{tape_};
  const Component* component_ = nullptr;
  Lists neighbours_;  // Ascending; a neighbour stands once for each shared edge.
  std::vector<EdgeState> edges_;
  std::vector<NodeState> nodes_;
  std::vector<Offer> offers_;  // A heap, from which outdated offers leave lazily.
  std::vector<Complete> complete_;
  std::vector<int> created_, changed_, met_by_, others_, new_nodes_;
  int serial_ = 0;
};

}  // namespace isalhg
