// Instructions to text.
#include <charconv>

#include "language/instruction.hpp"
#include "language/machine.hpp"

namespace isalhg {
namespace {

void append_number(std::string& text, int number) {
  if (number < 10) return text.push_back(static_cast<char>('0' + number));
  char digits[12];
  text.append(digits, std::to_chars(digits, digits + sizeof digits, number).ptr);
}

// The labels of all nodes, or of all edges, as the paper's syntax has them.
template <class LabelOf>
std::vector<std::string> paper_labels(const Program& program, int count, LabelOf label_of) {
  std::vector<std::string> names;
  bool none = true, only_zeros = true;
  for (int index = 0; index < count; ++index) {
    const int label = label_of(index);
    names.push_back(label == Machine::kNoLabel ? "" : program.label_names[label]);
    none = none && names.back().empty();
    only_zeros = only_zeros && names.back() == "0";
  }
  // Bare zeros alone would read as "no labels".
  if (none || only_zeros) names.assign(count, none ? "0" : "=0");
  return names;
}

}  // namespace

void append_instruction(std::string& text, Instruction instruction,
                        const std::vector<std::string>& label_names) {
  if (!text.empty()) text += ' ';
  for (char c : operation_of(instruction.op).spelling) text += c;
  if (is_label(instruction.op)) {
    text += label_names[instruction.i];
    return;
  }
  if (instruction.i > 0) append_number(text, instruction.i);
  if (instruction.j > 0) append_number(text += ',', instruction.j);
}

std::string to_text(const Program& program) {
  std::string text;
  for (Instruction next : program.instructions) append_instruction(text, next, program.label_names);
  return text;
}

std::string to_paper_form(const Program& program) {
  const Machine machine = execute(program);
  const auto nodes =
      paper_labels(program, machine.num_nodes(), [&](int v) { return machine.node_label(v); });
  const auto edges = paper_labels(program, machine.insertions().size(),
                                  [&](int e) { return machine.insertion_label(e); });
  const bool has_node_labels = nodes != std::vector<std::string>(nodes.size(), "0");
  std::string text;
  int node = 0, edge = 0;
  const auto start_component = [&] {
    if (has_node_labels) text += "S[" + nodes[node] + "];";
    ++node;
  };
  start_component();
  for (const auto [op, i, j] : program.instructions) {
    // Labels stand inside the brackets of what they label. The paper has no place for roles.
    if (is_label(op) && op != Op::kRoles) continue;
    text += operation_of(op).spelling;
    if (op == Op::kRoles) text += program.label_names[i];
    if (is_move(op)) text += "[" + std::to_string(i) + "]";
    if (is_insertion(op)) {
      text += "[" + edges[edge++] + ";" + std::to_string(i);
      if (j > 0) text += ";" + std::to_string(j);
      for (int k = 0; k < j; ++k) (text += k == 0 ? ';' : ',') += nodes[node++];
      text += ']';
    }
    text += ';';
    if (op == Op::kComponent) start_component();
  }
  if (!text.empty()) text.pop_back();
  return text;
}

}  // namespace isalhg
