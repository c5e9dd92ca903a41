#include "tracker/cursor.hpp"

#include "language/errors.hpp"

namespace isalhg {

void Cursor::run(std::string_view text) {
  for (Instruction instruction : parse(text).instructions) machine_.run(instruction);
}

std::vector<Cursor::Insertion> Cursor::try_out(std::string_view text) {
  const std::vector<Instruction> instructions = parse(text).instructions;
  std::vector<Machine::Mark> marks(instructions.size());
  std::vector<Insertion> insertions;
  for (int at = 0; at < size_of(instructions); ++at) {
    const Instruction instruction = instructions[at];
    if (is_insertion(instruction)) {
      std::vector<int> placed(instruction.i);
      for (int index = 0; index < instruction.i; ++index) {
        placed[index] = machine_.pointer(index + 1);
      }
      insertions.emplace_back(std::move(placed), instruction.j);
    }
    machine_.mark(instruction, marks[at]);
    machine_.run(instruction);
  }
  for (int at = size_of(instructions) - 1; at >= 0; --at) {
    const Instruction instruction = instructions[at];
    if (is_move(instruction)) {
      machine_.move(instruction.i, instruction.op != Op::kAdvance);
    } else {
      machine_.undo(instruction, marks[at]);
    }
  }
  return insertions;
}

int Cursor::moves_to(int pointer, int node) const {
  if (pointer < 1) throw InputError("pointers are counted from 1");
  int ahead = machine_.pointer(pointer), behind = ahead;
  for (int moves = 0; moves < machine_.ring_size(); ++moves) {
    if (behind == node) return -moves;
    if (ahead == node) return moves;
    ahead = machine_.next(ahead);
    behind = machine_.previous(behind);
  }
  throw InputError("node " + std::to_string(node) + " is not in the current component");
}

}  // namespace isalhg
