#include "tracker/rules.hpp"

#include <algorithm>
#include <map>

#include "language/errors.hpp"

namespace isalhg {
namespace {

constexpr int kMaxPlanSize = 100'000'000;

bool is_under_earlier(const Machine& machine, int node, int pointer) {
  for (int earlier = 1; earlier < pointer; ++earlier) {
    if (machine.pointer(earlier) == node) return true;
  }
  return false;
}

// Pointer k passes at most k - 1 earlier pointers before it finds a free node.
int64_t worst_spread(int64_t pointers) { return pointers * (pointers - 1) / 2; }

// Moves that are enough to put the first `pointers` on distinct nodes. Advancing the first aliased
// pointer lowers it. The ring must have that many nodes.
int64_t spread(const Machine& machine, int pointers) {
  for (int pointer = 2; pointer <= pointers; ++pointer) {
    int moves = 0;
    for (int node = machine.pointer(pointer); is_under_earlier(machine, node, pointer); ++moves) {
      node = machine.next(node);
    }
    if (moves > 0) return moves + worst_spread(pointers) - worst_spread(pointer);
  }
  return 0;
}

}  // namespace

template <class MovesToSpread>
int Rules::cheapest_growth(int num_nodes, int ring_size, MovesToSpread moves_to_spread) const {
  int64_t best = kNever;
  if (!constraints_.connected) best = std::min<int64_t>(best, 1 + tokens_to_grow(num_nodes + 1, 1));
  for (Instruction growth : growths_) {
    if (growth.i > ring_size) continue;
    const int later = tokens_to_grow(num_nodes + growth.j, ring_size + growth.j);
    best = std::min(best, moves_to_spread(growth.i) + 1 + later);
  }
  return static_cast<int>(best);
}

Rules::Rules(const Pieces& pieces, Constraints constraints)
    : constraints_(std::move(constraints)), num_edge_labels_(pieces.num_edge_labels) {
  std::map<int, int> least_pointers;
  for (const auto& piece : pieces.by_id) {
    if (piece.size() != 1 || piece[0].op != Op::kGrow || !may_ever_allow(piece[0])) continue;
    int& least = least_pointers.try_emplace(piece[0].j, piece[0].i).first->second;
    least = std::min(least, piece[0].i);
  }
  for (auto [j, i] : least_pointers) {
    growths_.push_back({Op::kGrow, i, j});
    widest_ = std::max(widest_, i);
  }
  const int64_t cells = static_cast<int64_t>(constraints_.min_nodes) * widest_;
  check_limit(cells * (size_of(growths_) + 1), kMaxPlanSize, "steps to plan for this node count");
  tokens_to_grow_.resize(cells);
  for (int nodes = constraints_.min_nodes - 1; nodes >= 1; --nodes) {
    for (int ring = 1; ring <= widest_; ++ring) {
      const int tokens = cheapest_growth(nodes, ring, worst_spread);
      tokens_to_grow_[nodes * widest_ + ring - 1] = tokens;
      if (tokens < kNever) most_tokens_to_end_ = std::max(most_tokens_to_end_, tokens + 2);
    }
  }
}

int Rules::tokens_to_grow(int num_nodes, int ring_size) const {
  if (num_nodes > constraints_.max_nodes) return kNever;
  if (num_nodes >= constraints_.min_nodes) return 0;
  return tokens_to_grow_[num_nodes * widest_ + std::min(ring_size, widest_) - 1];
}

bool Rules::may_ever_allow(Instruction instruction) const {
  if (instruction.op == Op::kComponent) return !constraints_.connected;
  const auto& arities = constraints_.arities;
  return !is_insertion(instruction) || arities.empty() ||
         std::count(arities.begin(), arities.end(), instruction.i + instruction.j) > 0;
}

bool Rules::allows(const PartialGraph& graph, Instruction instruction) const {
  const Machine& machine = graph.machine();
  if (instruction.op == Op::kEdgeLabel) {
    if (!machine.edge_awaits_label()) return true;
    if (instruction.i == 0) return !owes_label(graph);
    return !graph.copies_of_last(instruction.i).has_label;
  }
  if (owes_label(graph)) return false;
  if (!is_insertion(instruction)) return true;
  uint64_t hash = 0;
  for (int pointer = 1; pointer <= instruction.i; ++pointer) {
    const int node = machine.pointer(pointer);
    if (is_under_earlier(machine, node, pointer)) return false;
    hash += hash_node(node);
  }
  if (instruction.j > 0 || !graph.may_have(hash)) return true;
  // These members may have one edge without a label, and one with each label.
  return graph.copies(machine.pointer(instruction.i), hash, 0).count <= num_edge_labels_;
}

bool Rules::always_allows(Instruction instruction) const {
  if (num_edge_labels_ > 0 || instruction.op == Op::kConnect) return false;
  return instruction.op != Op::kGrow || instruction.i == 1;
}

bool Rules::can_end_later(const PartialGraph& graph) const {
  const Machine& machine = graph.machine();
  return (machine.is_connected() || !constraints_.connected) &&
         can_grow(machine.num_nodes(), machine.ring_size());
}

int Rules::tokens_to_end(const PartialGraph& graph) const {
  const Machine& machine = graph.machine();
  const int closing = 1 + owes_label(graph);
  if (machine.num_nodes() > constraints_.max_nodes) return kNever;
  if (machine.num_nodes() >= constraints_.min_nodes) return closing;
  const auto moves_to_spread = [&](int pointers) { return spread(machine, pointers); };
  return closing + cheapest_growth(machine.num_nodes(), machine.ring_size(), moves_to_spread);
}

}  // namespace isalhg
