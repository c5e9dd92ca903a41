// The paper's canonical string w*.
#pragma once

#include <memory>
#include <vector>

#include "canonical/canoniser.hpp"
#include "encoder/lexmin_state.hpp"
#include "encoder/parking.hpp"
#include "encoder/tape.hpp"

namespace isalhg {

// A step's block (moves, an insertion, its labels) is never a prefix of another's, so the search
// goes step by step and keeps only the branches whose next block is the smallest. It orders a V's
// new nodes only when that could change a block, and follows one branch of each symmetric set.
class Lexmin {
 public:
  Lexmin(const Component& component, Canoniser& canoniser, Tape& tape, Budget& budget);

  // Writes the component, given the orbits of its nodes and edges. Returns the creation order.
  std::vector<int> run(std::vector<int> orbits);

 private:
  using State = std::unique_ptr<LexminState>;
  static constexpr int kNone = -1;

  struct Block {
    Cost cost = kUnreachable;
    Moves moves;
    int pointers = 0, new_nodes = 0;
    std::vector<int> labels;  // The edge's, then the new nodes' in ascending order.

    int compare_unlabelled(const Block& other) const;
  };
  struct Survivor {
    State state;
    int first_edge, last_edge;  // Its choices, in `surviving_edges_`.
  };

  void find_twins();
  void expand(State state);
  bool find_cheapest_settled(LexminState& state);
  void keep_smallest_tokens(LexminState& state);
  bool covers_group(LexminState& state, int group) const;
  bool settled_targets(LexminState& state, int edge);
  int slot_to_settle(LexminState& state);
  Cost lower_bound(LexminState& state, int edge, int& nearest_free_slot);
  void settle(State state, int slot);
  void keep_smallest_labels(LexminState& state);
  void offer(State state);
  void write_block();
  void insert(LexminState& state, int edge, int first_slot);
  void place(LexminState& state, int node, int slot, int inserted_edge);
  void fix_if_twins(LexminState& state, int group);
  void list_new_nodes(LexminState& state, int edge);
  void drop_symmetric(LexminState& state, std::vector<int>& options, int first_vertex);
  bool drop_repeats(std::vector<int>& options, const int* class_of);
  State copy_of(const LexminState& state);

  const Component& component_;
  Canoniser& canoniser_;
  Tape& tape_;
  Budget& budget_;
  Ring ring_;
  Parking parking_;
  ColouredGraph levi_;
  std::vector<int> twin_class_, group_of_, group_end_;

  std::vector<State> pending_, spare_;
  int64_t states_made_ = 0;
  std::vector<Survivor> survivors_;
  std::vector<int> surviving_edges_;
  Block smallest_, own_, rival_;

  std::vector<int> ties_, unsettled_, options_, new_nodes_, pointer_positions_;
  Span targets_{};
  std::vector<int> positions_, free_slots_, members_in_group_;
  std::vector<char> class_seen_;
};

}  // namespace isalhg
