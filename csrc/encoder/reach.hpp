// The paper's structural tuples, xi and eta.
#pragma once

#include <cstdint>
#include <vector>

#include "encoder/component.hpp"
#include "encoder/hubs.hpp"
#include "language/interrupt.hpp"

namespace isalhg {

// A breadth-first search from 64 nodes at once, one bit each. It visits only what it reaches, so it
// is fast on dense hypergraphs and stays linear on long thin ones. It stops at hubs.
class ReachCounter {
 public:
  void count(Component& component, Interrupt& interrupt);

 private:
  void count_in_batches(Component& component, Interrupt& interrupt);
  int64_t count_from(Component& component, int first_source);

  Hubs hubs_;
  std::vector<uint64_t> seen_, arriving_, in_edge_;
  std::vector<int> frontier_, edges_, visited_;
};

}  // namespace isalhg
