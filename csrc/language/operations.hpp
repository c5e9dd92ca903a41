// The one table of instructions. The parser, printer, vocabulary, tracker and Python all read it.
// A new instruction needs a value of Op, a row here, and its case in Machine::run.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace isalhg {

enum class Op : uint8_t {
  kWait,
  kRetreat,
  kAdvance,
  kGrow,
  kConnect,
  kComponent,
  kNodeLabel,
  kEdgeLabel,
  kRoles,
  kCount,  // Stays last.
};

constexpr int kNumOps = static_cast<int>(Op::kCount);

// What follows the spelling.
enum class Operands : uint8_t { kNone, kNumber, kTwoNumbers, kLabel, kLabels };

enum class PointerEffect : uint8_t {
  kNone,
  kBack,     // Pointer i moves one step back.
  kForward,  // Pointer i moves one step forward.
  kJoin,     // Pointers 1 to i stay, and their nodes go into a new edge.
  kReset,    // All pointers go to a new node.
};

struct Operation {
  Op op;
  std::string_view name, spelling;
  Operands operands;
  PointerEffect effect;
};

inline constexpr std::array<Operation, kNumOps> kOperations{{
    {Op::kWait, "wait", "W", Operands::kNone, PointerEffect::kNone},
    {Op::kRetreat, "retreat", "N", Operands::kNumber, PointerEffect::kBack},
    {Op::kAdvance, "advance", "P", Operands::kNumber, PointerEffect::kForward},
    {Op::kGrow, "grow", "V", Operands::kTwoNumbers, PointerEffect::kJoin},
    {Op::kConnect, "connect", "C", Operands::kNumber, PointerEffect::kJoin},
    {Op::kComponent, "component", ".", Operands::kNone, PointerEffect::kReset},
    {Op::kNodeLabel, "node_label", "n=", Operands::kLabel, PointerEffect::kNone},
    {Op::kEdgeLabel, "edge_label", "e=", Operands::kLabel, PointerEffect::kNone},
    {Op::kRoles, "roles", "r=", Operands::kLabels, PointerEffect::kNone},
}};

constexpr const Operation& operation_of(Op op) { return kOperations[static_cast<int>(op)]; }

constexpr bool is_label(Op op) {
  const Operands operands = operation_of(op).operands;
  return operands == Operands::kLabel || operands == Operands::kLabels;
}
constexpr bool is_insertion(Op op) { return operation_of(op).effect == PointerEffect::kJoin; }
constexpr bool is_move(Op op) {
  const PointerEffect effect = operation_of(op).effect;
  return effect == PointerEffect::kBack || effect == PointerEffect::kForward;
}

// By the first byte of its spelling; Op::kCount where no instruction starts so.
inline constexpr std::array<Op, 256> kOpOfFirstByte = [] {
  std::array<Op, 256> ops{};
  for (Op& op : ops) op = Op::kCount;
  for (const Operation& row : kOperations) {
    if (!row.spelling.empty()) ops[static_cast<unsigned char>(row.spelling[0])] = row.op;
  }
  return ops;
}();

constexpr bool each_op_has_its_row() {
  for (int index = 0; index < kNumOps; ++index) {
    const Operation& row = kOperations[index];
    if (static_cast<int>(row.op) != index || row.spelling.empty()) return false;
    if (kOpOfFirstByte[static_cast<unsigned char>(row.spelling[0])] != row.op) return false;
  }
  return true;
}
static_assert(each_op_has_its_row(), "each Op needs a row, in order, with a first byte of its own");

}  // namespace isalhg
