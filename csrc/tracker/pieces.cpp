#include "tracker/pieces.hpp"

#include <unordered_map>

#include "language/errors.hpp"
#include "language/lists.hpp"

namespace isalhg {

Pieces::Pieces(const std::vector<std::string>& texts, int end) : end_id(end) {
  if (end < 0 || end >= size_of(texts) || !texts[end].empty()) {
    throw InputError("the end id " + std::to_string(end) + " is not a special token");
  }
  std::vector<std::unordered_map<std::string, int>> labels_of_op(kNumOps, {{"", 0}});
  for (const std::string& text : texts) {
    Program program = parse(text);
    for (Instruction& instruction : program.instructions) {
      if (!is_label(instruction.op)) continue;
      auto& numbers = labels_of_op[static_cast<int>(instruction.op)];
      const std::string& name = program.label_names[instruction.i];
      instruction.i = numbers.try_emplace(name, size_of(numbers)).first->second;
    }
    by_id.push_back(std::move(program.instructions));
  }
  num_edge_labels = size_of(labels_of_op[static_cast<int>(Op::kEdgeLabel)]) - 1;
  num_roles = size_of(labels_of_op[static_cast<int>(Op::kRoles)]) - 1;
}

}  // namespace isalhg
