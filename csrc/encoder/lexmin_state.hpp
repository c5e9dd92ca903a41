// One live branch of the `lexmin` search, and the budget that all branches draw on.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "encoder/component.hpp"
#include "encoder/parking.hpp"
#include "language/errors.hpp"
#include "language/interrupt.hpp"

namespace isalhg {

// All branches have written the same text, so they share one ring of slots (numbered in creation
// order) and differ in which node fills which slot. The slots of one V that share a label form a
// group, named by its first slot.
struct Groups {
  std::vector<int> first;  // By slot.
  std::vector<int> end;    // By group.
};

// A branch stands for every order of a group's nodes over its slots that are not `fixed`.
class LexminState {
 public:
  static constexpr int kUnplaced = -1;

  void reset(int nodes, int edges) {
    n_ = nodes;
    m_ = edges;
    open_count = 0;
    words_.assign(words(nodes, edges) + 1, 0);
    std::fill_n(words_.begin(), nodes, kUnplaced);
  }
  static int64_t words(int nodes, int edges) { return 4 * int64_t{nodes} + 3 * int64_t{edges}; }

  // One array, so that a branch is copied at once.
  int& slot_of(int node) { return words_[node]; }
  int& node_in(int slot) { return words_[n_ + slot]; }
  int& fixed(int slot) { return words_[2 * n_ + slot]; }
  int& free_slots(int group) { return words_[3 * n_ + group]; }
  int& placed_members(int edge) { return words_[4 * n_ + edge]; }
  int& remembered_cost(int edge) { return words_[4 * n_ + m_ + edge]; }
  // Waiting and insertable. The list has one spare place.
  int& open_edge(int index) { return words_[4 * n_ + 2 * m_ + index]; }

  // Canonical ranks ascend with labels, so these come out in the order of their labels.
  void list_unplaced(Span members, std::vector<int>& unplaced) {
    unplaced.clear();
    for (int node : members) {
      if (slot_of(node) == kUnplaced) unplaced.push_back(node);
    }
  }

  int open_count = 0;
  // What the cheapest settled edge cost before this step's last split.
  Cost known_cost = kUnreachable;
  // Orbits of nodes, then edges, under the symmetries of this branch or of one of its ancestors.
  // Null if there are none.
  std::shared_ptr<const std::vector<int>> orbits;

 private:
  size_t n_ = 0, m_ = 0;
  std::vector<int> words_;
};

// Counts steps of work, of a few nanoseconds each, and not time, so that the same input fails or
// succeeds everywhere.
class Budget {
 public:
  Budget(int64_t limit, Interrupt& interrupt) : limit_(limit), interrupt_(interrupt) {}

  void spend(int64_t work) {
    interrupt_.tick(work);
    if ((spent_ += work) > limit_) refuse();
  }
  void check_memory(int64_t bytes) const {
    if (bytes > limit_ / 2) refuse();
  }

 private:
  [[noreturn]] void refuse() const {
    throw BudgetError("the lexmin search passed its work budget of " + std::to_string(limit_) +
                      "; use the scheme greedy, which is canonical too, or raise the budget");
  }

  int64_t limit_, spent_ = 0;
  Interrupt& interrupt_;
};

}  // namespace isalhg
