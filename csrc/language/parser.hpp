// Text to instructions, for many strings in turn.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "language/instruction.hpp"
#include "language/name_index.hpp"

namespace isalhg {

// Strings are made of few different words, so it remembers what each short one meant. One for each
// thread.
class Parser {
 public:
  // As `parse`, but `label_names` may hold names of earlier strings too. Valid until the next call.
  const Program& run(std::string_view text);

 private:
  static constexpr int kSlotBits = 8, kBareZero = -1;

  void take_known_words();
  void take_word();
  bool skip_condition();
  void instruction();
  void with_numbers(Op op);
  void paper_start_label();
  void paper_insertion(Op op);
  int paper_label();
  void add_paper_label(Op op, int label);
  void drop_trivial_labels();
  std::string_view label_name();
  std::string_view role_names();
  int intern(std::string_view typed);
  int number();
  void add_checked(Op op, int i, int j);
  void add(Op op, int i = 0, int j = 0) { program_.instructions.push_back({op, i, j}); }
  bool take(char c);
  void expect(char c);
  std::string place() const;
  [[noreturn]] void fail(const char* cause) const;
  [[noreturn]] void fail_unknown() const;

  std::string_view text_;
  size_t at_ = 0, word_start_ = 0;
  int words_ = 0;
  Program program_;
  NameIndex label_index_;
  bool has_paper_labels_ = false;
  bool named_in_paper_form_[2] = {false, false};  // Nodes, edges.

  std::array<uint64_t, 1 << kSlotBits> known_words_{};
  std::array<Instruction, 1 << kSlotBits> meanings_;
};

}  // namespace isalhg
