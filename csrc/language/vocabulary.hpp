// Token ids for whole instructions and for runs of them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "language/errors.hpp"
#include "language/instruction.hpp"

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

  // The fewest ids that spell `text`. Throws UnknownInstruction.
  std::vector<int32_t> encode(std::string_view text) const;

  // Stops at the first end token and skips the other specials.
  template <class Id>
  std::string decode(const Id* first, const Id* last) const {
    std::string text;
    for (const Id* id = first; id != last && *id != end_id_; ++id) {
      if (*id < 0 || *id >= static_cast<Id>(pieces_.size())) {
        throw InputError("token " + std::to_string(id - first + 1) + " has the id " +
                         std::to_string(*id) + ", but ids run from 0 to " +
                         std::to_string(pieces_.size() - 1));
      }
      if (!text.empty() && !pieces_[*id].empty()) text += ' ';
      text += pieces_[*id];
    }
    return text;
  }

 private:
  static constexpr int kNone = -1;
  static constexpr int kSmall = 16;

  static uint64_t key(Instruction instruction);
  static bool is_small(Instruction word) { return word.i < kSmall && word.j < kSmall; }
  static int small_key(Instruction word) {
    return (static_cast<int>(word.op) * kSmall + word.i) * kSmall + word.j;
  }
  int single_id(Instruction instruction, const Program& program) const;
  std::vector<int32_t> merge(const std::vector<int32_t>& singles) const;

  std::vector<std::string> pieces_;
  int end_id_;
  std::unordered_map<std::string, int> label_index_;
  std::unordered_map<uint64_t, int> single_ids_;
  std::vector<int> small_ids_;  // `single_ids_` as a table, for numbers under kSmall.
  // A trie of the merged pieces. Its first nodes are the single instructions, by id.
  std::unordered_map<uint64_t, int> children_;
  std::vector<int> piece_at_;
};

}  // namespace isalhg
