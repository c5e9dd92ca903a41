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
    : constraints_(std::move(constraints)),
      num_edge_labels_(pieces.num_edge_labels),
      num_roles_(pieces.num_roles),
      tells_edges_apart_(pieces.tell_edges_apart()) {
  std::map<int, int> least_pointers;
  int most_roles = 0;
  for (const auto& piece : pieces.by_id) {
    if (num_roles_ > 0 && piece.size() == 1 && piece[0].op == Op::kConnect) {
      most_roles = std::max(most_roles, piece[0].i);
    }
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
      if (tokens < kNever) most_tokens_to_end_ = std::max(most_tokens_to_end_, tokens);
    }
  }
  // Then come an edge label, the roles of a duplicate, and the end token.
  most_tokens_to_end_ += 2 + most_roles;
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

int Rules::completions(bool label_is_open, int open_roles) const {
  int64_t ways = label_is_open ? num_edge_labels_ + 1 : 1;
  for (; num_roles_ > 0 && open_roles > 0 && ways < kNever; --open_roles) ways *= num_roles_ + 1;
  return static_cast<int>(std::min<int64_t>(ways, kNever));
}

bool Rules::can_differ(const PartialGraph& graph, PartialGraph::Given given) const {
  constexpr int kOpen = PartialGraph::Given::kOpen;
  const int open_roles = graph.last_size() - given.roles - (given.next_role != kOpen);
  return graph.rivals_of_last(given) < completions(given.label == kOpen, open_roles);
}

bool Rules::allows_label(const PartialGraph& graph, Instruction instruction) const {
  const Machine& machine = graph.machine();
  const bool is_role = instruction.op == Op::kRoles;
  const bool is_due = is_role ? machine.members_awaiting_roles() > 0 : machine.edge_awaits_label();
  if (!is_due) return !owes_label(graph);
  PartialGraph::Given given = graph.given_to_last();
  // Only a prompt can end in an edge that nothing mends.
  if (instruction.i == 0 && !can_differ(graph, given)) return true;
  (is_role ? given.next_role : given.label) = instruction.i;
  return can_differ(graph, given);
}

bool Rules::allows(const PartialGraph& graph, Instruction instruction) const {
  const Machine& machine = graph.machine();
  if (instruction.op == Op::kEdgeLabel || instruction.op == Op::kRoles) {
    return allows_label(graph, instruction);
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
  return graph.copies(machine.pointer(instruction.i), hash) < completions(true, instruction.i);
}

bool Rules::always_allows(Instruction instruction) const {
  if (tells_edges_apart_ || instruction.op == Op::kConnect) return false;
  return instruction.op != Op::kGrow || instruction.i == 1;
}

bool Rules::can_end_later(const PartialGraph& graph) const {
  const Machine& machine = graph.machine();
  return (machine.is_connected() || !constraints_.connected) &&
         can_grow(machine.num_nodes(), machine.ring_size());
}

int Rules::tokens_to_end(const PartialGraph& graph) const {
  const Machine& machine = graph.machine();
  int closing = 1;
  if (owes_label(graph)) {
    closing += num_edge_labels_ > 0 && machine.edge_awaits_label();
    closing += num_roles_ > 0 ? machine.members_awaiting_roles() : 0;
  }
  if (machine.num_nodes() > constraints_.max_nodes) return kNever;
  if (machine.num_nodes() >= constraints_.min_nodes) return closing;
  const auto moves_to_spread = [&](int pointers) { return spread(machine, pointers); };
  return closing + cheapest_growth(machine.num_nodes(), machine.ring_size(), moves_to_spread);
}

}  // namespace isalhg
