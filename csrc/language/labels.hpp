// How a label is spelled: one word of ASCII that keeps its name and its type.
//
// The empty word is no label, `2` is an integer, and any other word is text, percent-encoded.
// Text that would read as one of the first two is in single quotes.
#pragma once

#include <string>
#include <string_view>

namespace isalhg {

constexpr size_t kMaxLabelDigits = 100;

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_label_character(char c);
bool spells_integer(std::string_view word);

// The one spelling of this UTF-8 text.
std::string spell_text(std::string_view text);
// The text that a word stands for, unless it is empty or an integer. Throws InputError.
std::string read_text(std::string_view word);
// Throws as `read_text` does.
void check_label(std::string_view word);

// The one spelling of what `word` stands for: `a` for `%61` and for `'a'`.
std::string respell(std::string_view word);

}  // namespace isalhg
