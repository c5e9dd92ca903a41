// Token ids for whole instructions and for runs of them.
#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "language/errors.hpp"
#include "language/parser.hpp"

namespace isalhg {

struct UnknownInstruction : InputError {
  explicit UnknownInstruction(const std::string& word)
      : InputError("the vocabulary has no instruction " + word), instruction(word) {}
  std::string instruction;
};

class Vocabulary {
 public:
  // pieces[id] is one or more instructions, or empty for a special token.
  Vocabulary(const std::vector<std::string>& pieces, int end_id);

  // Appends the fewest ids that spell `text`. Throws InputError, such as UnknownInstruction.
  void encode(std::string_view text, Parser& parser, std::vector<int32_t>& ids) const;

  // The labels and roles that have ids, as the instructions of `visit` name them.
  const std::vector<std::string>& label_names() const { return label_names_; }
  // Calls run(instruction) for each that the ids stand for.
  template <class Run>
  void visit(const int64_t* first, const int64_t* last, Run run) const {
    for (const int64_t* id = first; id != last; ++id) {
      check_id(*id, id - first);
      for (int at = piece_starts_[*id]; at < piece_starts_[*id + 1]; ++at) run(instructions_[at]);
    }
  }
  bool has_instructions(int64_t id) const { return piece_ends_[id + 1] > piece_ends_[id]; }

  // Stops at the first end token and skips the other specials. The text lies in `buffer`.
  template <class Id>
  std::string_view decode(const Id* first, const Id* last, std::string& buffer) const {
    const size_t* const ends = piece_ends_.data();
    size_t size = 0;
    for (const Id* id = first; id != last && *id != end_id_; ++id) {
      check_id(*id, id - first);
      const size_t start = ends[*id], length = ends[*id + 1] - start;
      if (size + length + kCopied > buffer.size()) buffer.resize(2 * (size + length) + 64);
      if (length <= kCopied) {
        std::memcpy(&buffer[size], &spelled_[start], kCopied);
      } else {
        std::memcpy(&buffer[size], &spelled_[start], length);
      }
      size += length;
    }
    return {buffer.data(), size - (size > 0)};
  }

 private:
  static constexpr int kNone = -1;
  static constexpr int kSmall = 32;
  // A copy of a fixed size needs no call.
  static constexpr size_t kCopied = 16;

  void check_id(int64_t id, int64_t place) const {
    if (static_cast<uint64_t>(id) >= piece_ends_.size() - 1) refuse_id(id, place);
  }
  [[noreturn]] void refuse_id(int64_t id, int64_t place) const;
  static uint64_t key(Instruction instruction);
  static bool is_small(Instruction word) { return word.i < kSmall && word.j < kSmall; }
  static int small_key(Instruction word) {
    return (static_cast<int>(word.op) * kSmall + word.i) * kSmall + word.j;
  }
  bool append_short_words(std::string_view text, std::vector<int32_t>& ids) const;
  int label_of(const std::string& name) const;
  void append_single_ids(const Program& program, std::vector<int32_t>& ids) const;
  void merge(std::vector<int32_t>& ids, size_t first) const;

  std::string spelled_;  // The pieces end to end, each with a space after it.
  std::vector<size_t> piece_ends_{0};
  std::vector<Instruction> instructions_;  // Of the pieces, end to end.
  std::vector<int> piece_starts_{0};
  std::vector<std::string> label_names_;
  int end_id_;
  std::unordered_map<std::string, int> label_index_;
  std::unordered_map<uint64_t, int> single_ids_;
  std::vector<int> small_ids_;  // `single_ids_` as a table, for numbers under kSmall.
  // `single_ids_` by spelling, in an open-addressing table, for the words that are short.
  std::vector<std::pair<uint64_t, int>> short_words_;
  int word_bits_ = 4;
  // A trie of the merged pieces. Its first nodes are the single instructions, by id.
  // `children_` is an open-addressing table, by parent and id.
  struct Child {
    uint64_t step = 0;
    int node = kNone;
  };
  size_t slot_of_child(int node, int id) const;
  std::vector<Child> children_;
  std::vector<int> piece_at_;
};

}  // namespace isalhg
