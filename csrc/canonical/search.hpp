// Individualisation and refinement, for a graph that refinement alone leaves undecided.
#pragma once

#include <vector>

#include "canonical/partition.hpp"

namespace isalhg {

// The vertex order of the leaf with the greatest trace of splits, and among those the greatest
// certificate. Vertices found to be exchangeable are joined in `orbits`.
std::vector<int> search_canonical_order(const ColouredGraph& graph, Partition& partition,
                                        DisjointSets& orbits, Interrupt& interrupt);

}  // namespace isalhg
