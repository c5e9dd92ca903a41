// The alphabet, and reading and writing its text.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace isalhg {

enum class Op : uint8_t {
  kWait,       // W
  kRetreat,    // Ni
  kAdvance,    // Pi
  kGrow,       // Vi,j
  kConnect,    // Ci
  kComponent,  // .
  kNodeLabel,  // n=name
  kEdgeLabel,  // e=name
};

inline bool is_label(Op op) { return op == Op::kNodeLabel || op == Op::kEdgeLabel; }

struct Instruction {
  Op op;
  int i = 0;  // A pointer or a count of pointers, from 1; for a label, an index into the names.
  int j = 0;  // New nodes.
};

struct Program {
  std::vector<Instruction> instructions;
  std::vector<std::string> label_names;
};

// Takes every spelling: `V1,2`, `V_{1,2}` and the paper's `V[0;1;2;0,0]`. Throws InputError.
Program parse(std::string_view text);

// Appends one word, after a space unless `text` is empty.
void append_instruction(std::string& text, Instruction instruction,
                        const std::vector<std::string>& label_names);

std::string to_text(const Program& program);
std::string to_paper_form(const Program& program);

}  // namespace isalhg
