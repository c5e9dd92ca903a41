#include "language/labels.hpp"

#include <algorithm>
#include <charconv>

#include "language/errors.hpp"

namespace isalhg {
namespace {

bool stands_for_itself(char c) {
  return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') ||
         std::string_view("_.-~/+").find(c) != std::string_view::npos;
}

// A percent sign without two hexadecimal digits stands for itself.
std::string unescape(std::string_view word) {
  if (word.size() >= 2 && word.front() == '\'' && word.back() == '\'') {
    word = word.substr(1, word.size() - 2);
  }
  std::string bytes;
  for (size_t at = 0; at < word.size(); ++at) {
    const char* digits = word.data() + at + 1;
    unsigned char byte = 0;
    const bool is_escape = word[at] == '%' && at + 2 < word.size() &&
                           std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    bytes += is_escape ? static_cast<char>(byte) : word[at];
    if (is_escape) at += 2;
  }
  return bytes;
}

// Surrogates pass, since a Python string may hold them.
bool is_utf8(std::string_view bytes) {
  constexpr int kLeastCode[] = {0, 0x80, 0x800, 0x10000};
  for (size_t at = 0; at < bytes.size();) {
    const unsigned char lead = bytes[at++];
    if (lead < 0x80) continue;
    if (lead < 0xC0 || lead >= 0xF8) return false;
    const int more = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
    int code = lead & (0x3F >> more);
    for (int count = 0; count < more; ++count, ++at) {
      if (at == bytes.size() || (bytes[at] & 0xC0) != 0x80) return false;
      code = code << 6 | (bytes[at] & 0x3F);
    }
    if (code < kLeastCode[more] || code > 0x10FFFF) return false;
  }
  return true;
}

}  // namespace

bool is_label_character(char c) { return stands_for_itself(c) || c == '%' || c == '\''; }

bool spells_integer(std::string_view word) {
  if (word == "0") return true;
  if (!word.empty() && word[0] == '-') word.remove_prefix(1);
  return !word.empty() && word.size() <= kMaxLabelDigits && word[0] != '0' &&
         std::all_of(word.begin(), word.end(), is_digit);
}

std::string spell_text(std::string_view text) {
  if (text.empty() || spells_integer(text)) return "'" + std::string(text) + "'";
  constexpr char kDigits[] = "0123456789ABCDEF";
  std::string word;
  for (const char c : text) {
    const unsigned char byte = c;
    if (stands_for_itself(c)) {
      word += c;
    } else {
      word += {'%', kDigits[byte / 16], kDigits[byte % 16]};
    }
  }
  return word;
}

std::string read_text(std::string_view word) {
  std::string text = unescape(word);
  if (!is_utf8(text)) {
    throw InputError("the escapes in the label '" + std::string(word) + "' are not UTF-8");
  }
  return text;
}

void check_label(std::string_view word) {
  if (std::find(word.begin(), word.end(), '%') != word.end()) read_text(word);
}

std::string respell(std::string_view word) {
  if (std::all_of(word.begin(), word.end(), stands_for_itself)) return std::string(word);
  return spell_text(unescape(word));
}

}  // namespace isalhg
