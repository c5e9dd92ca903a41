// One sample's machine, for a referee outside the core that must know what a token would join.
#pragma once

#include <string_view>
#include <utility>
#include <vector>

#include "language/machine.hpp"

namespace isalhg {

class Cursor {
 public:
  // The nodes under an insertion's pointers, aliased or not, and its number of new nodes.
  using Insertion = std::pair<std::vector<int>, int>;

  void run(std::string_view text);
  // The insertions that `text` would make. It changes nothing.
  std::vector<Insertion> try_out(std::string_view text);
  // The fewest moves that take `pointer` to `node`, negative for retreats.
  int moves_to(int pointer, int node) const;

 private:
  Machine machine_;
};

}  // namespace isalhg
