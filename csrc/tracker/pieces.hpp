// A tokenizer's vocabulary as instructions.
#pragma once

#include <string>
#include <vector>

#include "language/instruction.hpp"

namespace isalhg {

struct Pieces {
  Pieces(const std::vector<std::string>& texts, int end);

  // Empty for a special token. Labels are numbered across all pieces; 0 is no label.
  std::vector<std::vector<Instruction>> by_id;
  int end_id;
  int num_edge_labels = 0, num_roles = 0;

  // Whether two edges with equal members can differ.
  bool tell_edges_apart() const { return num_edge_labels + num_roles > 0; }
};

}  // namespace isalhg
