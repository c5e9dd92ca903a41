// What one branch of the `lexmin` search writes next, by rules C1-C4.
#pragma once

#include <vector>

#include "encoder/lexmin_bounds.hpp"
#include "encoder/lexmin_state.hpp"
#include "encoder/parking.hpp"

namespace isalhg {

// Moves, an insertion and its labels.
struct Block {
  Cost cost = kUnreachable;
  Moves moves;
  int pointers = 0, new_nodes = 0;
  // The edge's, then the new nodes' in ascending order. Empty where all labels are 0.
  std::vector<int> labels;

  int label(int at) const { return labels.empty() ? 0 : labels[at]; }
  int compare_unlabelled(const Block& other) const;
};

// An edge is settled if its cost is the same for every order that the branch leaves open. Call the
// three methods that take a state in the order in which they stand.
class BlockChooser {
 public:
  static constexpr int kNone = -1;

  BlockChooser(const Component& component, const Ring& ring, const Groups& groups)
      : component_(component), ring_(ring), groups_(groups) {}

  // After the component has changed.
  void reset(Budget& budget, bool is_rigid);
  // After each change to the ring.
  void start_step();
  // False if, however its orders turn out, the branch moves too little to equal `to_match`.
  bool find_cheapest_settled(LexminState& state, const Block* to_match);
  // A free slot that may let an unsettled edge match or beat the settled ones, or kNone.
  int slot_to_settle(LexminState& state);
  void break_ties(LexminState& state);

  const Block& block() const { return own_; }
  // The edges that give this block.
  const std::vector<int>& edges() const { return ties_; }

 private:
  bool find_cheapest_narrow(LexminState& state, Cost needed);
  bool settled_targets(LexminState& state, int edge);
  bool covers_group(LexminState& state, int group) const;
  Cost lower_bound(LexminState& state, int edge, int& nearest_free_slot);
  void keep_smallest_tokens(LexminState& state);
  void keep_smallest_labels(LexminState& state);

  const Component& component_;
  const Ring& ring_;
  const Groups& groups_;
  Budget* budget_ = nullptr;
  bool is_labelled_ = false, is_narrow_ = false;
  NarrowBounds narrow_;
  int slot_to_settle_ = kNone;
  Parking parking_;
  Block own_, rival_;
  std::vector<int> ties_, unsettled_, new_nodes_, pointer_positions_;
  Span targets_{};
  int open_slot_ = kNone;  // One that kept the last edge from being settled.
  std::vector<int> positions_, free_slots_, members_in_group_;
};

}  // namespace isalhg
