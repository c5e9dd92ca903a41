// Instructions, and reading and writing their text.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "language/operations.hpp"

namespace isalhg {

struct Instruction {
  Op op;
  int i = 0;  // A pointer or a count of pointers, from 1; for a label, an index into the names.
  int j = 0;  // New nodes.
};

inline bool is_move(Instruction instruction) { return is_move(instruction.op); }
inline bool is_insertion(Instruction instruction) { return is_insertion(instruction.op); }

struct Program {
  std::vector<Instruction> instructions;
  std::vector<std::string> label_names;  // Distinct, each in its one spelling.
};

// Takes every spelling: `V1,2`, `V_{1,2}` and the paper's `V[0;1;2;0,0]`. Skips conditions, such as
// `<rings=2>`. Throws InputError.
Program parse(std::string_view text);

// Appends one word, after a space unless `text` is empty.
void append_instruction(std::string& text, Instruction instruction,
                        const std::vector<std::string>& label_names);

std::string to_text(const Program& program);
std::string to_paper_form(const Program& program);

}  // namespace isalhg
