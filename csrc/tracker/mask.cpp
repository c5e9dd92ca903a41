#include "tracker/mask.hpp"

#include <algorithm>
#include <tuple>

namespace isalhg {
namespace {

auto key_of(Instruction instruction) {
  return std::make_tuple(instruction.op, instruction.i, instruction.j);
}

}  // namespace

Trie::Trie(const Pieces& pieces, const Rules& rules, bool trim_moves) {
  using Path = std::vector<std::tuple<Op, int, int>>;
  std::vector<std::pair<Path, int>> paths;
  const auto may_allow = [&](Instruction instruction) { return rules.may_ever_allow(instruction); };
  for (int id = 0; id < size_of(pieces.by_id); ++id) {
    const auto& piece = pieces.by_id[id];
    if (piece.empty() || !std::all_of(piece.begin(), piece.end(), may_allow)) continue;
    Path path(piece.size());
    std::transform(piece.begin(), piece.end(), path.begin(), key_of);
    // One move stays, since a token of moves alone is forbidden while a label is owed.
    while (trim_moves && path.size() > 1 && is_move(piece[path.size() - 1]) &&
           (is_move(piece[path.size() - 2]) || pieces.num_edge_labels == 0)) {
      path.pop_back();
    }
    paths.emplace_back(std::move(path), id);
  }
  std::sort(paths.begin(), paths.end());

  nodes.push_back({{Op::kWait}, 0});
  node_of_id.resize(pieces.by_id.size());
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
    node_of_id[id] = open.back();
    depth = std::max(depth, size_of(open));
  }
  close_down_to(0);
}

Mask::Mask(const Pieces& pieces, Constraints constraints)
    : rules_(pieces, std::move(constraints)),
      whole_(pieces, rules_, false),
      trimmed_(pieces, rules_, true),
      end_id_(pieces.end_id),
      trials_(whole_.depth) {}

void Mask::write(Row& row, int room, bool* allowed) {
  const int num_ids = size_of(whole_.node_of_id);
  if (row.ended || !can_end_later(row)) {
    std::fill_n(allowed, num_ids, false);
    allowed[end_id_] = true;
    return;
  }
  const bool limited = room <= rules_.most_tokens_to_end();
  const Trie& trie = limited ? whole_ : trimmed_;
  // A row that may not fit any more heads straight for the end.
  if (limited) try_all<true>(trie, row, std::max(room, rules_.tokens_to_end(row.draft)));
  if (!limited) try_all<false>(trie, row, room);
  const char* passes = passes_.data();
  const int* node_of_id = trie.node_of_id.data();
  for (int id = 0; id < num_ids; ++id) allowed[id] = passes[node_of_id[id]];
  allowed[end_id_] = rules_.can_end_now(row.draft);
}

template <bool kLimited>
void Mask::try_all(const Trie& trie, Row& row, int room) {
  Draft& draft = row.draft;
  const Trie::Node* nodes = trie.nodes.data();
  const int count = size_of(trie.nodes);
  passes_.assign(count, false);
  int depth = 0;
  for (int at = 1;;) {
    while (depth > 0 && nodes[trials_[depth - 1].node].after_subtree == at) {
      const Trial& trial = trials_[--depth];
      const Instruction done = nodes[trial.node].instruction;
      if (is_move(done)) {
        draft.move(done.i, done.op != Op::kAdvance);
      } else {
        draft.undo(done, trial.mark);
      }
    }
    if (at == count) return;
    const Instruction instruction = nodes[at].instruction;
    if (is_move(instruction) ? rules_.owes_label(draft) : !rules_.allows(draft, instruction)) {
      at = nodes[at].after_subtree;
      continue;
    }
    passes_[at] = true;
    if (kLimited || nodes[at].after_subtree > at + 1) {
      Trial& trial = trials_[depth++];
      trial.node = at;
      if (is_move(instruction)) {
        draft.move(instruction.i, instruction.op == Op::kAdvance);
      } else {
        draft.mark(instruction, trial.mark);
        draft.run(instruction);
      }
    }
    if (kLimited && rules_.tokens_to_end(draft) >= room) {
      passes_[at] = false;
      row.hurried = true;
    }
    ++at;
  }
}

}  // namespace isalhg
