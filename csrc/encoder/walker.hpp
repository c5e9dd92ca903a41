// The `greedy` and `sweep` encoders.
#pragma once

#include <vector>

#include "encoder/component.hpp"
#include "encoder/edge_queues.hpp"
#include "encoder/parking.hpp"
#include "encoder/tape.hpp"
#include "language/interrupt.hpp"

namespace isalhg {

// The component's numbering settles whatever rules C1-C3 leave open: the lower edge goes first, and
// new nodes are made by role, then in ascending order. Edges must be numbered by arity, one-node
// edges last.
class Walker {
 public:
  Walker(Tape& tape, Interrupt& interrupt) : tape_(tape), interrupt_(interrupt) {}

  // Writes the component. Returns its nodes in creation order.
  const std::vector<int>& run(const Component& component, int start, bool sweep);
  // Writes what `head` has left.
  const std::vector<int>& run(const Component& component, const HeadStart& head, bool sweep);

 private:
  static constexpr int kWritten = -1;
  // Up to this many shared edges, one pass over them is quicker than a search.
  static constexpr int kFew = 64;

  struct EdgeState {
    int placed = 0;  // How many of its members are, or kWritten.
    int remembered_cost = 0;
    int tried_at_step = -1;
    int pivot = -1;  // The last of its members to be a sweep's pivot.
    bool is_shared = false;
  };
  struct Choice {
    Cost cost = kUnreachable;
    int edge = -1;
    bool has_moves = false;
  };

  void reset(const Component& component, bool sweep);
  const std::vector<int>& write_edges(int count);
  void place(int node);
  void share(int node, int edge);
  void start_sharing(int edge);
  void advance_pivot();
  void choose();
  void try_first_single(int node);
  void try_shared(int node);
  void try_all_shared();
  void consider(int edge);
  void break_tie(int edge);
  Span targets(int edge);
  void find_moves(int edge, Cost cost, Moves& moves);
  void write(int edge);

  Tape& tape_;
  Interrupt& interrupt_;
  const Component* component_ = nullptr;
  bool sweep_ = false;
  Ring ring_;
  Parking parking_;
  std::vector<int> created_, new_nodes_, targets_;

  // A waiting edge is "single" with one placed member and "shared" with more, unless it
  // waits behind another in `queues_`.
  std::vector<EdgeState> edges_;
  std::vector<int> placed_;       // Laid out like `members`.
  std::vector<int> next_single_;  // By node: an index into `incident.items`.
  std::vector<int> shared_;       // Laid out like `incident`; written edges leave lazily.
  std::vector<int> all_shared_;
  std::vector<int> shared_count_, waiting_count_;
  std::vector<char> is_placed_;
  int singles_left_ = 0, shared_left_ = 0;
  EdgeQueues queues_;
  bool uses_queues_ = false;

  int step_ = 0;
  Choice best_;
  Moves best_moves_, rival_moves_;
};

}  // namespace isalhg
