// A tokenizer's vocabulary as instructions.
#pragma once

#include <string>
#include <vector>

#include "language/instruction.hpp"

namespace isalhg {

inline bool is_move(Instruction instruction) {
  return instruction.op == Op::kRetreat || instruction.op == Op::kAdvance;
}
inline bool is_insertion(Instruction instruction) {
  return instruction.op == Op::kGrow || instruction.op == Op::kConnect;
}

struct Pieces {
  Pieces(const std::vector<std::string>& texts, int end);

  // Empty for a special token. Labels are numbered across all pieces; 0 is no label.
  std::vector<std::vector<Instruction>> by_id;
  int end_id;
  int num_edge_labels = 0;
};

}  // namespace isalhg
