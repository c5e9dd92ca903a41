// The paper's canonical string w*.
#pragma once

#include <memory>
#include <vector>

#include "canonical/canoniser.hpp"
#include "encoder/lexmin_block.hpp"
#include "encoder/tape.hpp"

namespace isalhg {

// A step's block (moves, an insertion, its labels) is never a prefix of another's, so the search
// goes step by step and keeps only the branches whose next block is the smallest. It orders a V's
// new nodes only when that could change a block, and follows one branch of each symmetric set.
class Lexmin {
 public:
  // It keeps its buffers while `component` changes between runs.
  Lexmin(const Component& component, Canoniser& canoniser, Tape& tape)
      : component_(component),
        canoniser_(canoniser),
        tape_(tape),
        chooser_(component, ring_, groups_) {}

  // Writes the component, given the orbits of its nodes and edges, or none if it has no symmetry.
  // Returns the creation order.
  std::vector<int> run(std::vector<int> orbits, Budget& budget);

 private:
  using State = std::unique_ptr<LexminState>;
  static constexpr int kNone = BlockChooser::kNone;

  struct Survivor {
    State state;
    int first_edge, last_edge;  // Its choices, in `surviving_edges_`.
  };

  void reset(Budget& budget, bool is_rigid);
  void release_states();
  std::vector<int> search(std::vector<int> orbits);
  void find_twins();
  void expand(State state);
  void settle(State state, int slot);
  void offer(State state);
  void write_block();
  void insert(LexminState& state, int edge, int first_slot);
  void place(LexminState& state, int node, int slot, int inserted_edge);
  void fix_if_twins(LexminState& state, int group);
  void drop_symmetric(LexminState& state, std::vector<int>& options, int first_vertex);
  bool drop_repeats(std::vector<int>& options, const int* class_of);
  State copy_of(const LexminState& state);

  const Component& component_;
  Canoniser& canoniser_;
  Tape& tape_;
  Budget* budget_ = nullptr;
  Ring ring_;
  Groups groups_;
  BlockChooser chooser_;
  ColouredGraph levi_;
  std::vector<int> twin_class_;

  std::vector<State> pending_, spare_;
  std::vector<State> unused_;  // From earlier runs. They count as new.
  int64_t states_made_ = 0;
  std::vector<Survivor> survivors_;
  std::vector<int> surviving_edges_;
  Block smallest_;

  std::vector<int> options_, new_nodes_;
  std::vector<char> class_seen_;
};

}  // namespace isalhg
