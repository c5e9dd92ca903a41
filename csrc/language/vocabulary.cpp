#include "language/vocabulary.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "language/lists.hpp"
#include "language/scratch.hpp"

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
    if (!program.instructions.empty()) (spelled_ += to_text(program)) += ' ';
    piece_ends_.push_back(spelled_.size());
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
  spelled_.append(kCopied, ' ');
  for (const auto& [id, program] : merged) {
    std::vector<int32_t> singles;
    append_single_ids(program, singles);
    int node = singles[0];
    for (size_t at = 1; at < singles.size(); ++at) {
      const uint64_t step = trie_key(node, singles[at]);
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

int Vocabulary::label_of(const std::string& name) const {
  const auto found = label_index_.find(name);
  return found == label_index_.end() ? size_of(label_index_) : found->second;
}

void Vocabulary::append_single_ids(const Program& program, std::vector<int32_t>& ids) const {
  Scratch<int> labels(program.label_names.size() + 1, kNone);
  labels[0] = 0;
  size_t at = ids.size();
  ids.resize(at + program.instructions.size());
  for (const Instruction instruction : program.instructions) {
    // Place 0 serves all that is no label, so that the kinds take no branch.
    const bool has_label = is_label(instruction.op);
    int& label = labels[has_label ? instruction.i + 1 : 0];
    if (label == kNone) label = label_of(program.label_names[instruction.i]);
    const Instruction ours{instruction.op, has_label ? label : instruction.i, instruction.j};
    int id = kNone;
    if (is_small(ours)) {
      id = small_ids_[small_key(ours)];
    } else if (const auto found = single_ids_.find(key(ours)); found != single_ids_.end()) {
      id = found->second;
    }
    if (id == kNone) {
      std::string word;
      append_instruction(word, instruction, program.label_names);
      throw UnknownInstruction(word);
    }
    ids[at++] = id;
  }
}

void Vocabulary::encode(const Program& program, std::vector<int32_t>& ids) const {
  if (children_.empty()) return append_single_ids(program, ids);
  std::vector<int32_t> singles;
  append_single_ids(program, singles);
  const std::vector<int32_t> merged = merge(singles);
  ids.insert(ids.end(), merged.begin(), merged.end());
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
