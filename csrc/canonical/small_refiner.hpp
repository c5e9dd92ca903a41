// Colour refinement of a small hypergraph, with each cell as the bits of one word.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "language/lists.hpp"

namespace isalhg {

// Makes the splits that `Partition` makes on the Levi graph, in the same order, several times
// faster. It keeps no order within a cell, so its result serves only if no cell is left to search.
class SmallRefiner {
 public:
  static constexpr int kMaxSide = 64;

  // True if every node and edge has a cell of its own. The orders are then the canonical ones.
  bool run(const Lists& members, const std::vector<int>& node_labels,
           const std::vector<int>& edge_labels, std::vector<int>& node_order,
           std::vector<int>& edge_order);

 private:
  // Bit k of each vertex's count of neighbours in the splitter.
  struct Counts {
    std::array<uint64_t, 7> planes;
    int size;
  };
  // The nodes or the edges. A cell is named by the position at which it starts.
  struct Side {
    std::array<uint64_t, kMaxSide> neighbours, cells;
    uint64_t undecided, queued;  // Sets of cells.
  };

  void start_side(int side, const std::vector<int>& labels);
  Counts count_neighbours(int side, uint64_t splitter) const;
  void split(int side, int cell, const Counts& counts);

  std::array<Side, 2> sides_;
  // Each split adds as many cells as it queues.
  std::array<uint8_t, 2 * kMaxSide> queue_;
  int queue_size_ = 0;
};

}  // namespace isalhg
