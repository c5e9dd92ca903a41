#include "tracker/pieces.hpp"

#include <unordered_map>

#include "language/errors.hpp"
#include "language/lists.hpp"

namespace isalhg {

Pieces::Pieces(const std::vector<std::string>& texts, int end) : end_id(end) {
  if (end < 0 || end >= size_of(texts) || !texts[end].empty()) {
    throw InputError("the end id " + std::to_string(end) + " is not a special token");
  }
  std::unordered_map<std::string, int> node_labels{{"", 0}}, edge_labels{{"", 0}};
  for (const std::string& text : texts) {
    Program program = parse(text);
    for (Instruction& instruction : program.instructions) {
      if (instruction.op != Op::kNodeLabel && instruction.op != Op::kEdgeLabel) continue;
      auto& numbers = instruction.op == Op::kNodeLabel ? node_labels : edge_labels;
      const std::string& name = program.label_names[instruction.i];
      instruction.i = numbers.try_emplace(name, size_of(numbers)).first->second;
    }
    by_id.push_back(std::move(program.instructions));
  }
  num_edge_labels = size_of(edge_labels) - 1;
}

}  // namespace isalhg
