#include "tracker/mask.hpp"

#include <algorithm>
#include <map>
#include <tuple>

namespace isalhg {
namespace {

auto key_of(Instruction instruction) {
  return std::make_tuple(instruction.op, instruction.i, instruction.j);
}

}  // namespace

Trie::Trie(const Pieces& pieces, const Rules& rules, bool trim) {
  using Path = std::vector<std::tuple<Op, int, int>>;
  std::vector<std::pair<Path, int>> paths;
  std::vector<int> probe_of_id(pieces.by_id.size(), -1);
  const auto may_allow = [&](Instruction instruction) { return rules.may_ever_allow(instruction); };
  for (int id = 0; id < size_of(pieces.by_id); ++id) {
    const auto& piece = pieces.by_id[id];
    if (piece.empty() || !std::all_of(piece.begin(), piece.end(), may_allow)) continue;
    Path path(piece.size());
    std::transform(piece.begin(), piece.end(), path.begin(), key_of);
    while (trim && !path.empty() && rules.always_allows(piece[path.size() - 1])) path.pop_back();
    if (trim && !pieces.tell_edges_apart()) {
      probe_of_id[id] = probes.add(piece.data(), piece.data() + path.size());
    }
    if (probe_of_id[id] < 0) paths.emplace_back(std::move(path), id);
  }
  std::sort(paths.begin(), paths.end());

  nodes.push_back({{Op::kWait}, 0});
  node_of_id.assign(pieces.by_id.size(), -1);
  std::vector<int> open;
  const auto close_down_to = [&](int shared) {
    for (; size_of(open) > shared; open.pop_back())
      nodes[open.back()].after_subtree = size_of(nodes);
  };
  for (const auto& [path, id] : paths) {
    int shared = 0;
    while (shared < std::min(size_of(open), size_of(path)) &&
           key_of(nodes[open[shared]].instruction) == path[shared]) {
      ++shared;
    }
    close_down_to(shared);
    for (; shared < size_of(path); ++shared) {
      open.push_back(size_of(nodes));
      nodes.push_back({pieces.by_id[id][shared], 0});
    }
    node_of_id[id] = open.empty() ? 0 : open.back();
    depth = std::max(depth, size_of(open));
  }
  close_down_to(0);
  for (int id = 0; id < size_of(node_of_id); ++id) {
    if (node_of_id[id] < 0) node_of_id[id] = size_of(nodes) + 1 + probe_of_id[id];
  }

  std::vector<char> ends_token(nodes.size() + 1 + probes.size());
  for (int node : node_of_id) ends_token[node] = true;
  for (int at = size_of(nodes) - 2; at > 0; --at) {
    const Node& next = nodes[at + 1];
    if (is_move(next.instruction) && key_of(next.instruction) == key_of(nodes[at].instruction) &&
        next.after_subtree == nodes[at].after_subtree && !ends_token[at]) {
      nodes[at].repeats += next.repeats;
    }
  }
}

Mask::Mask(const Pieces& pieces, Constraints constraints)
    : rules_(pieces, std::move(constraints)),
      whole_(pieces, rules_, false),
      trimmed_(pieces, rules_, true),
      end_id_(pieces.end_id),
      trials_(whole_.depth) {
  std::map<std::pair<int, int>, int> known;
  for (const auto& piece : pieces.by_id) {
    Growth growth;
    for (Instruction instruction : piece) {
      const bool starts_ring = instruction.op == Op::kComponent;
      const int added = instruction.op == Op::kGrow ? instruction.j : starts_ring;
      growth.nodes += added;
      if (starts_ring) growth.new_ring = 0;
      if (starts_ring || growth.new_ring > 0) growth.new_ring += added;
    }
    const auto [place, is_new] = known.try_emplace({growth.nodes, growth.new_ring}, size_of(known));
    if (is_new) growths_.push_back(growth);
    growth_of_id_.push_back(place->second);
  }
}

void Mask::write(Row& row, int room, bool* allowed) {
  const int num_ids = size_of(whole_.node_of_id);
  if (row.ended || !can_end_later(row)) {
    std::fill_n(allowed, num_ids, false);
    allowed[end_id_] = true;
    return;
  }
  const bool limited = room <= rules_.most_tokens_to_end();
  Trie& trie = limited ? whole_ : trimmed_;
  // A row that may not fit any more heads straight for the end.
  if (limited) try_all<true>(trie, row, std::max(room, rules_.tokens_to_end(row.graph)));
  if (!limited) try_all<false>(trie, row, room);
  const Machine& machine = row.graph.machine();
  fits_.clear();
  for (Growth growth : growths_) {
    const int ring = growth.new_ring > 0 ? growth.new_ring : machine.ring_size() + growth.nodes;
    fits_.push_back(rules_.can_grow(machine.num_nodes() + growth.nodes, ring));
  }
  const char *passes = passes_.data(), *fits = fits_.data();
  const int* growth_of_id = growth_of_id_.data();
  const int* node_of_id = trie.node_of_id.data();
  for (int id = 0; id < num_ids; ++id)
    allowed[id] = passes[node_of_id[id]] & fits[growth_of_id[id]];
  allowed[end_id_] = rules_.can_end_now(row.graph);
}

template <bool kLimited>
void Mask::try_all(Trie& trie, Row& row, int room) {
  PartialGraph& graph = row.graph;
  const Trie::Node* nodes = trie.nodes.data();
  const int count = size_of(trie.nodes);
  passes_.assign(count + 1 + trie.probes.size(), false);
  passes_[0] = true;
  trie.probes.check(graph, passes_.data() + count + 1);
  int depth = 0;
  for (int at = 1;;) {
    while (depth > 0 && nodes[trials_[depth - 1].node].after_subtree == at) {
      const Trial& trial = trials_[--depth];
      const Instruction done = nodes[trial.node].instruction;
      if (is_move(done)) {
        for (int step = nodes[trial.node].repeats; step > 0; --step) {
          graph.move(done.i, done.op != Op::kAdvance);
        }
      } else {
        graph.undo(done, trial.mark);
      }
    }
    if (at == count) return;
    const Instruction instruction = nodes[at].instruction;
    if (is_move(instruction) ? rules_.owes_label(graph) : !rules_.allows(graph, instruction)) {
      at = nodes[at].after_subtree;
      continue;
    }
    const int first = at;
    at += nodes[first].repeats - 1;
    passes_[at] = true;
    if (kLimited || nodes[at].after_subtree > at + 1) {
      Trial& trial = trials_[depth++];
      trial.node = first;
      if (is_move(instruction)) {
        for (int step = nodes[first].repeats; step > 0; --step) {
          graph.move(instruction.i, instruction.op == Op::kAdvance);
        }
      } else {
        graph.mark(instruction, trial.mark);
        graph.run(instruction);
      }
    }
    if (kLimited && rules_.tokens_to_end(graph) >= room) {
      passes_[at] = false;
      row.was_steered_to_end |= rules_.can_end_later(graph);
    }
    ++at;
  }
}

}  // namespace isalhg
