#include "language/vocabulary.hpp"

#include <algorithm>
#include <numeric>

#include "language/lists.hpp"
#include "language/scratch.hpp"
#include "language/short_word.hpp"

namespace isalhg {
namespace {

constexpr int kIdBits = 24, kLongest = 255;

uint64_t trie_key(int node, int id) { return static_cast<uint64_t>(node) << 32 | id; }

}  // namespace

Vocabulary::Vocabulary(const std::vector<std::string>& pieces, int end_id)
    : end_id_(end_id), small_ids_(kNumOps * kSmall * kSmall, kNone), piece_at_(pieces.size()) {
  check_limit(pieces.size(), 1 << kIdBits, "tokens");
  std::iota(piece_at_.begin(), piece_at_.end(), 0);
  while ((size_t{1} << word_bits_) < 4 * pieces.size()) ++word_bits_;
  short_words_.resize(size_t{1} << word_bits_);
  std::vector<std::pair<int, Program>> merged;
  for (int id = 0; id < size_of(pieces); ++id) {
    Program program = parse(pieces[id]);
    if (!program.instructions.empty()) (spelled_ += to_text(program)) += ' ';
    piece_ends_.push_back(spelled_.size());
    for (Instruction next : program.instructions) {
      if (is_label(next.op)) {
        const auto [entry, is_new] =
            label_index_.try_emplace(program.label_names[next.i], size_of(label_names_));
        if (is_new) label_names_.push_back(entry->first);
        next.i = entry->second;
      }
      instructions_.push_back(next);
    }
    piece_starts_.push_back(size_of(instructions_));
    if (program.instructions.size() > 1) {
      check_limit(program.instructions.size(), kLongest, "instructions in one token");
      merged.emplace_back(id, std::move(program));
    } else if (program.instructions.size() == 1) {
      const Instruction only = instructions_.back();
      single_ids_.try_emplace(key(only), id);
      if (const ShortWord word(to_text(program), 0); word.size > 0) {
        size_t slot = word.slot(word_bits_);
        while (short_words_[slot].first != 0) slot = (slot + 1) % short_words_.size();
        short_words_[slot] = {word.key, id};
      }
      if (is_small(only)) small_ids_[small_key(only)] = id;
    }
  }
  spelled_.append(kCopied, ' ');
  size_t steps = 0, slots = 1;
  for (const auto& [id, program] : merged) steps += program.instructions.size();
  while (slots < 8 * steps) slots *= 2;
  if (steps > 0) children_.resize(slots);
  for (const auto& [id, program] : merged) {
    std::vector<int32_t> singles;
    append_single_ids(program, singles);
    int node = singles[0];
    for (size_t at = 1; at < singles.size(); ++at) {
      Child& child = children_[slot_of_child(node, singles[at])];
      if (child.node == kNone) {
        child = {trie_key(node, singles[at]), size_of(piece_at_)};
        piece_at_.push_back(kNone);
      }
      node = child.node;
    }
    piece_at_[node] = id;
  }
}

void Vocabulary::refuse_id(int64_t id, int64_t place) const {
  throw InputError("token " + std::to_string(place + 1) + " has the id " + std::to_string(id) +
                   ", but ids run from 0 to " + std::to_string(piece_ends_.size() - 2));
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

// Most strings are known words with one space between them, and need no parsing.
bool Vocabulary::append_short_words(std::string_view text, std::vector<int32_t>& ids) const {
  const auto* const words = short_words_.data();
  const size_t mask = short_words_.size() - 1, first = ids.size();
  const int bits = word_bits_;
  if (text.size() > kMaxInstructions) return false;
  ids.resize(first + text.size() / 2 + 1);
  int32_t* id = &ids[first];
  for (size_t at = 0; at < text.size();) {
    const ShortWord word(text, at);
    size_t slot = word.slot(bits);
    for (; words[slot].first != word.key; slot = (slot + 1) & mask) {
      if (words[slot].first == 0) return ids.resize(first), false;
    }
    *id++ = words[slot].second;
    at += word.size;
  }
  ids.resize(id - ids.data());
  return true;
}

void Vocabulary::encode(std::string_view text, Parser& parser, std::vector<int32_t>& ids) const {
  const size_t first = ids.size();
  if (!append_short_words(text, ids)) append_single_ids(parser.run(text), ids);
  if (!children_.empty()) merge(ids, first);
}

inline size_t Vocabulary::slot_of_child(int node, int id) const {
  const uint64_t step = trie_key(node, id), mask = children_.size() - 1;
  size_t slot =
      (node * uint64_t{0x9E3779B97F4A7C15} + id * uint64_t{0xBF58476D1CE4E5B9}) >> 32 & mask;
  while (children_[slot].node != kNone && children_[slot].step != step) slot = (slot + 1) & mask;
  return slot;
}

// Merges the ids from `first` on. Viterbi with the tie rule of `tokenizers`' Unigram: the earliest
// start wins.
void Vocabulary::merge(std::vector<int32_t>& ids, size_t first) const {
  // A path is its tokens, then how much shorter than the longest its last one is, then that id. So
  // the better of two is the lower number, and taking it needs no branch.
  const int32_t* const singles = ids.data() + first;
  const int count = static_cast<int>(ids.size() - first);
  Scratch<uint64_t, 1024> best(count + 1, UINT64_MAX);
  best[0] = 0;
  for (int start = 0; start < count; ++start) {
    const uint64_t tokens = (best[start] >> 32) + 1;
    for (int node = singles[start], end = start + 1; node != kNone; ++end) {
      const uint64_t shorter = kLongest - (end - start);
      // kNone sets every bit.
      const uint64_t path = tokens << 32 | shorter << kIdBits | int64_t{piece_at_[node]};
      best[end] = std::min(best[end], path);
      node = end == count ? kNone : children_[slot_of_child(node, singles[end])].node;
    }
  }
  ids.resize(first + (best[count] >> 32));
  auto id = ids.end();
  for (int end = count; end > 0; end -= kLongest - (best[end] >> kIdBits & kLongest)) {
    *--id = best[end] & ((1 << kIdBits) - 1);
  }
}

}  // namespace isalhg
