// The table of instructions, the parser and the spelling of labels.
#include <algorithm>

#include "bindings/core.hpp"
#include "language/instruction.hpp"
#include "language/labels.hpp"
#include "language/roles.hpp"

namespace isalhg {
namespace {

const char* name_of(Operands operands) {
  switch (operands) {
    case Operands::kNumber:
      return "number";
    case Operands::kTwoNumbers:
      return "two numbers";
    case Operands::kLabel:
      return "label";
    case Operands::kLabels:
      return "labels";
    case Operands::kNone:
      break;
  }
  return "none";
}

const char* name_of(PointerEffect effect) {
  switch (effect) {
    case PointerEffect::kBack:
      return "back";
    case PointerEffect::kForward:
      return "forward";
    case PointerEffect::kJoin:
      return "join";
    case PointerEffect::kReset:
      return "reset";
    case PointerEffect::kNone:
      break;
  }
  return "none";
}

py::list operation_rows() {
  py::list rows;
  for (const Operation& row : kOperations) {
    rows.append(py::make_tuple(row.name, row.spelling, name_of(row.operands), name_of(row.effect)));
  }
  return rows;
}

std::vector<std::pair<int, std::string>> split_instructions(py::handle text) {
  const Program program = parse(text_of(text));
  std::vector<std::pair<int, std::string>> words;
  for (Instruction next : program.instructions) {
    words.emplace_back(static_cast<int>(next.op), "");
    append_instruction(words.back().second, next, program.label_names);
  }
  return words;
}

int arity_of(py::handle text) {
  int arity = 1;
  for (Instruction next : parse(text_of(text)).instructions) {
    if (!is_label(next.op)) arity = std::max(arity, next.i + next.j);
  }
  return arity;
}

py::object read_label(std::string_view word) {
  if (word.empty()) return py::none();
  if (spells_integer(word)) return py::int_(py::object(py::str(word)));
  return py::bytes(read_text(word)).attr("decode")("utf-8", "surrogatepass");
}

}  // namespace

void bind_language(py::module_& module) {
  module.attr("OPERATIONS") = operation_rows();
  module.attr("MAX_LABEL_DIGITS") = kMaxLabelDigits;
  module.def("split_instructions", split_instructions);
  module.def("arity_of", arity_of);
  module.def("normalise", [](py::handle text) { return to_text(parse(text_of(text))); });
  module.def("to_paper_form", [](py::handle text) { return to_paper_form(parse(text_of(text))); });
  module.def("spell_text", spell_text);
  module.def("respell_roles", respell_roles);
  module.def("read_label", read_label);
}

}  // namespace isalhg
