// A canonical order of a coloured graph's vertices, and the orbits of its automorphisms.
#pragma once

#include <memory>
#include <vector>

#include "canonical/partition.hpp"

namespace isalhg {

// Refines; cuts what is left into independent pieces; collapses twins; and searches only then.
// Trees, stars and repeated parts thus need no search. A piece is cut again only if it is at most
// half its parent, so the nesting is logarithmic. Keeps its buffers between runs.
class Canoniser {
 public:
  explicit Canoniser(Interrupt& interrupt) : interrupt_(interrupt), partition_(interrupt) {}

  void run(const ColouredGraph& graph);

  // Vertices by rank. Lower colours come first.
  const std::vector<int>& order() const { return order_; }
  // The smallest vertex that an automorphism exchanges with `vertex`.
  int orbit(int vertex) { return orbits_.find(vertex); }

 private:
  void find_pieces(const ColouredGraph& graph);
  void order_by_pieces();
  Certificate order_piece(int piece);
  bool order_by_twin_classes(const ColouredGraph& graph);
  Canoniser& run_on_part();

  Interrupt& interrupt_;
  Partition partition_;
  std::vector<int> order_;
  DisjointSets orbits_;

  Lists informative_;  // The neighbours that the cells alone do not imply.
  Lists pieces_;       // Vertices, by cell.
  DisjointSets connected_;
  std::vector<int> scratch_;
  ColouredGraph part_;
  std::unique_ptr<Canoniser> inner_;
};

}  // namespace isalhg
