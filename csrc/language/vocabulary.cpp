#include "language/vocabulary.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "language/lists.hpp"

namespace isalhg {
namespace {

uint64_t trie_key(int node, int id) { return static_cast<uint64_t>(node) << 32 | id; }

}  // namespace

Vocabulary::Vocabulary(const std::vector<std::string>& pieces, int end_id)
    : end_id_(end_id), small_ids_(kNumOps * kSmall * kSmall, kNone), piece_at_(pieces.size()) {
  std::iota(piece_at_.begin(), piece_at_.end(), 0);
  std::vector<std::pair<int, Program>> merged;
  for (int id = 0; id < size_of(pieces); ++id) {
    Program program = parse(pieces[id]);
    pieces_.push_back(to_text(program));
    if (program.instructions.size() > 1) {
      merged.emplace_back(id, std::move(program));
    } else if (program.instructions.size() == 1) {
      Instruction only = program.instructions[0];
      if (is_label(only.op)) {
        const auto& name = program.label_names[only.i];
        only.i = label_index_.try_emplace(name, size_of(label_index_)).first->second;
      }
      single_ids_.try_emplace(key(only), id);
      if (is_small(only)) small_ids_[small_key(only)] = id;
    }
  }
  for (const auto& [id, program] : merged) {
    int node = single_id(program.instructions[0], program);
    for (size_t at = 1; at < program.instructions.size(); ++at) {
      const uint64_t step = trie_key(node, single_id(program.instructions[at], program));
      const auto [child, is_new] = children_.try_emplace(step, size_of(piece_at_));
      if (is_new) piece_at_.push_back(kNone);
      node = child->second;
    }
    piece_at_[node] = id;
  }
}

uint64_t Vocabulary::key(Instruction instruction) {
  const uint64_t numbers = static_cast<uint64_t>(instruction.i) * (kMaxArity + 1) + instruction.j;
  return numbers * kNumOps + static_cast<int>(instruction.op);
}

int Vocabulary::single_id(Instruction instruction, const Program& program) const {
  Instruction ours = instruction;
  if (is_label(ours.op)) {
    const auto found = label_index_.find(program.label_names[ours.i]);
    ours.i = found == label_index_.end() ? size_of(label_index_) : found->second;
  }
  if (is_small(ours)) {
    const int id = small_ids_[small_key(ours)];
    if (id != kNone) return id;
  } else if (const auto found = single_ids_.find(key(ours)); found != single_ids_.end()) {
    return found->second;
  }
  std::string word;
  append_instruction(word, instruction, program.label_names);
  throw UnknownInstruction(word);
}

std::vector<int32_t> Vocabulary::encode(std::string_view text) const {
  const Program program = parse(text);
  std::vector<int32_t> ids;
  ids.reserve(program.instructions.size());
  for (Instruction next : program.instructions) ids.push_back(single_id(next, program));
  if (children_.empty()) return ids;
  return merge(ids);
}

// Viterbi with the tie rule of `tokenizers`' Unigram: the earliest start wins.
std::vector<int32_t> Vocabulary::merge(const std::vector<int32_t>& singles) const {
  struct Path {
    int tokens = std::numeric_limits<int>::max(), start = 0, id = 0;
  };
  const int count = size_of(singles);
  std::vector<Path> best(count + 1);
  best[0].tokens = 0;
  for (int start = 0; start < count; ++start) {
    for (int node = singles[start], end = start + 1;; ++end) {
      if (piece_at_[node] != kNone && best[start].tokens + 1 < best[end].tokens) {
        best[end] = {best[start].tokens + 1, start, piece_at_[node]};
      }
      if (end == count) break;
      const auto child = children_.find(trie_key(node, singles[end]));
      if (child == children_.end()) break;
      node = child->second;
    }
  }
  std::vector<int32_t> ids;
  for (int end = count; end > 0; end = best[end].start) ids.push_back(best[end].id);
  std::reverse(ids.begin(), ids.end());
  return ids;
}

}  // namespace isalhg
