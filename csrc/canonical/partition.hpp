// An ordered partition of a graph's vertices, with colour refinement and undo.
//
// Every choice here depends on positions and counts, never on vertex numbers, and every one of them
// shapes the canonical strings that users have stored.
#pragma once

#include <cstdint>
#include <vector>

#include "canonical/coloured_graph.hpp"
#include "language/interrupt.hpp"

namespace isalhg {

// Told of each split; returning false abandons the refinement.
struct SplitObserver {
  virtual bool accept(uint64_t split) = 0;

 protected:
  ~SplitObserver() = default;
};

// A cell is named by the position at which it starts.
class Partition {
 public:
  struct Split {
    int parent, cell;
  };

  explicit Partition(Interrupt& interrupt) : interrupt_(interrupt) {}

  // One cell a colour, refined.
  void reset(const ColouredGraph& graph);
  // Gives `vertex` a cell of its own and refines. False if the observer gave up.
  bool individualise(int vertex, SplitObserver& observer);
  // Takes back all but the first `count` splits.
  void undo(int count);

  bool is_discrete() const { return cells_ == size_of(order_); }
  const std::vector<int>& order() const { return order_; }
  const std::vector<Split>& splits() const { return splits_; }
  int cell_of(int vertex) const { return cell_of_[vertex]; }
  int cell_size(int cell) const { return size_[cell]; }
  Span members(int cell) const { return {&order_[cell], &order_[cell] + size_[cell]}; }

 private:
  bool refine(SplitObserver* observer);
  void count_neighbours(int splitter);
  bool split_by_count(int cell, SplitObserver* observer);
  bool split_off_last(int cell, SplitObserver* observer);
  void sort_by_count(int first, int last, int lowest, int highest);
  void cut(int parent, int start);
  void enqueue(int cell);
  void move_to(int vertex, int position);

  Interrupt& interrupt_;
  const ColouredGraph* graph_ = nullptr;
  std::vector<int> order_, position_, cell_of_, size_;
  int cells_ = 0;
  std::vector<Split> splits_;

  std::vector<int> queue_;
  std::vector<char> queued_;
  std::vector<int> count_;    // By vertex: its neighbours in the splitter.
  std::vector<int> touched_;  // By cell: members with a count, which are kept at its back.
  std::vector<int> touched_cells_, counted_;
  int touched_count_ = 0, counted_count_ = 0;
};

}  // namespace isalhg
