// The `greedy` encoder for small components.
#pragma once

#include <array>
#include <vector>

#include "encoder/component.hpp"
#include "encoder/lanes.hpp"
#include "encoder/small_parking.hpp"
#include "encoder/tape.hpp"

namespace isalhg {

// Writes what `Walker` writes. In place of a search it prices every edge at every step, sixteen at
// a time, which is several times faster while a position fits in a byte.
//
// Positions count from the start node, so an insertion keeps their order. With pointers and targets
// both in that order, some cheapest way to park pairs the i-th pointer with the (i + shift)-th
// target.
class SmallWalker {
 public:
  explicit SmallWalker(Tape& tape) : tape_(tape) {}

  static bool fits(const Component& component);
  // Writes the component as if it were renumbered by these orders. Returns the creation order.
  const std::vector<int>& run(const Component& component, const std::vector<int>& node_order,
                              const std::vector<int>& edge_order, int start);

 private:
  static constexpr int kMaxNodes = 127, kMaxEdges = 1024, kMaxArity = kMaxSmallPointers;
  // Up to this many placed members, all assignments are tried. Edges with more are "wide".
  static constexpr int kFew = 3;

  // Sixteen consecutive edges.
  struct EdgeBlock {
    Lanes arities;
    Lanes placed;   // How many members are, or 0 once the edge is written.
    Lanes waiting;  // 255 until it is written.
    Lanes costs;    // At this step; 255 where it was not priced.
    int arity;      // The largest, and at least kFew.
    // By width, which is a number of placed members, less one.
    unsigned widths;                         // Whether a wide edge may have it.
    Lanes floors;                            // The least that those edges can cost.
    std::array<Lanes, kMaxArity> positions;  // Of the placed members, ascending; then 255.
  };

  // An edge is named by its place in the order.
  Span members_of(int edge) const { return component_->members[edge_order_[edge]]; }
  void reset(const Component& component);
  void place(int node, int position);
  void make_room(int count);
  int price_narrow_edges();
  int price_wide_edges(int least);
  void sort_in_pointer(int pointer);
  void lower_floors(int pointers);
  int choose(int cost);
  int choose_among_wide(int best);
  void write(int edge);

  Tape& tape_;
  const Component* component_ = nullptr;
  const int* edge_order_ = nullptr;
  std::array<int, kMaxNodes> rank_{};
  Parking parking_;
  std::vector<EdgeBlock> blocks_;
  int block_count_ = 0;
  std::vector<Lanes> is_member_;  // By node, then by block.
  bool has_wide_edges_ = false;

  int ring_size_ = 0;
  std::array<int, kMaxArity> pointers_{};
  std::array<std::array<Lanes, kMaxArity>, kMaxArity> sorted_pointers_;  // The first 1, 2, ...
  std::array<uint8_t, 2 * kMaxNodes> node_at_{};
  std::array<bool, kMaxNodes> is_placed_{};

  std::array<int, kMaxArity> steps_{};
  std::vector<int> created_, new_nodes_, wide_ties_;
  Moves best_moves_, rival_moves_, spare_moves_;
};

}  // namespace isalhg
