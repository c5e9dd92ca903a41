// A connected piece of a hypergraph that is written already, and where that left the machine.
#pragma once

#include <vector>

namespace isalhg {

struct HeadStart {
  std::vector<int> created;   // Its nodes, in creation order.
  std::vector<int> ring;      // The same, forward from pointer 1.
  std::vector<int> pointers;  // The node under each. Later ones are on the first node.
  std::vector<int> edges;
};

}  // namespace isalhg
