// The ids that may follow a row, found by trying every token on its machine and undoing it.
#pragma once

#include <vector>

#include "tracker/probes.hpp"
#include "tracker/rows.hpp"
#include "tracker/rules.hpp"

namespace isalhg {

// Tokens that start alike are tried together.
struct Trie {
  struct Node {
    Instruction instruction;
    int after_subtree;
    int repeats = 1;  // A run of equal moves, in which no token ends or branches off, is one step.
  };

  // With `trim`, a token loses the end that no rule but the length limit needs to run, and
  // goes to `probes` if it can.
  Trie(const Pieces& pieces, const Rules& rules, bool trim);

  std::vector<Node> nodes;  // In preorder. The first is the root.
  // After the nodes comes one place for the ids that are never allowed, then one for each probe.
  std::vector<int> node_of_id;
  Probes probes;
  int depth = 0;
};

class Mask {
 public:
  Mask(const Pieces& pieces, Constraints constraints);

  bool can_end_later(const Row& row) const { return rules_.can_end_later(row.graph); }
  int most_tokens_to_end() const { return rules_.most_tokens_to_end(); }
  // `room` is how many more ids fit, the end token included. At least one id is allowed.
  void write(Row& row, int room, bool* allowed);

 private:
  template <bool kLimited>
  void try_all(Trie& trie, Row& row, int room);

  struct Trial {
    int node;
    PartialGraph::Mark mark;
  };

  // What a token does to the counts: the nodes that it adds, and its last ring if it starts one.
  struct Growth {
    int nodes = 0, new_ring = 0;
  };

  Rules rules_;
  Trie whole_, trimmed_;
  int end_id_;
  std::vector<Growth> growths_;  // The distinct ones.
  std::vector<int> growth_of_id_;
  std::vector<char> passes_, fits_;  // By trie node, and by growth.
  std::vector<Trial> trials_;
};

}  // namespace isalhg
