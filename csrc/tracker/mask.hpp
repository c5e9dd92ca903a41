// The ids that may follow a row, found by trying every token on its machine and undoing it.
#pragma once

#include <vector>

#include "tracker/rows.hpp"
#include "tracker/rules.hpp"

namespace isalhg {

// Tokens that start alike are tried together.
struct Trie {
  struct Node {
    Instruction instruction;
    int after_subtree;
  };

  // With `trim_moves`, a token loses its last moves, which no rule but the length limit minds.
  Trie(const Pieces& pieces, const Rules& rules, bool trim_moves);

  std::vector<Node> nodes;  // In preorder. The root, which never passes, stands for banned ids.
  std::vector<int> node_of_id;
  int depth = 0;
};

class Mask {
 public:
  Mask(const Pieces& pieces, Constraints constraints);

  bool can_end_later(const Row& row) const { return rules_.can_end_later(row.draft); }
  // `room` is how many more ids fit, the end token included. At least one id is allowed.
  void write(Row& row, int room, bool* allowed);

 private:
  template <bool kLimited>
  void try_all(const Trie& trie, Row& row, int room);

  struct Trial {
    int node;
    Draft::Mark mark;
  };

  Rules rules_;
  Trie whole_, trimmed_;
  int end_id_;
  std::vector<char> passes_;  // By trie node.
  std::vector<Trial> trials_;
};

}  // namespace isalhg
