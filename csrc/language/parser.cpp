// Text to instructions, in all three spellings.
#include <algorithm>
#include <unordered_map>

#include "language/errors.hpp"
#include "language/instruction.hpp"
#include "language/lists.hpp"

namespace isalhg {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool is_label_character(char c) {
  return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') ||
         std::string_view("_.-~/+%'").find(c) != std::string_view::npos;
}

// The bytes of the white space or `;` that `text` starts with, or 0.
size_t separator_size(std::string_view text) {
  const char c = text[0];
  if (c == ' ' || c == ';' || (c >= '\t' && c <= '\r') || (c >= 0x1c && c <= 0x1f)) return 1;
  if (static_cast<unsigned char>(c) < 0x80) return 0;
  for (std::string_view space : {"\xC2\x85", "\xC2\xA0", "\xE1\x9A\x80", "\xE2\x80\xA8",
                                 "\xE2\x80\xA9", "\xE2\x80\xAF", "\xE2\x81\x9F", "\xE3\x80\x80"}) {
    if (text.substr(0, space.size()) == space) return space.size();
  }
  const std::string_view three = text.substr(0, 3);  // U+2000 to U+200A.
  return three.size() == 3 && three >= "\xE2\x80\x80" && three <= "\xE2\x80\x8A" ? 3 : 0;
}

class Parser {
 public:
  explicit Parser(std::string_view text) : text_(text) {}

  Program run() {
    program_.instructions.reserve(std::min<size_t>(text_.size() / 3 + 1, 1 << 20));
    while (at_ < text_.size()) {
      if (const size_t size = separator_size(text_.substr(at_))) {
        at_ += size;
        continue;
      }
      word_start_ = at_;
      check_limit(++words_, kMaxInstructions, "instructions");
      if (take_common_word()) continue;
      instruction();
      if (at_ < text_.size() && !separator_size(text_.substr(at_))) fail_unknown();
    }
    drop_trivial_labels();
    return std::move(program_);
  }

 private:
  // Nearly every word is a letter, one digit and a space.
  bool take_common_word() {
    if (at_ + 2 >= text_.size() || text_[at_ + 2] != ' ') return false;
    const char letter = text_[at_];
    const int index = text_[at_ + 1] - '0';
    if (index < 1 || index > 9 || !((letter == 'N') | (letter == 'P') | (letter == 'C'))) {
      return false;
    }
    add(letter == 'C' ? Op::kConnect : letter == 'N' ? Op::kRetreat : Op::kAdvance, index);
    at_ += 3;
    return true;
  }

  void instruction() {
    const char letter = text_[at_++];
    switch (letter) {
      case 'W':
        return add(Op::kWait);
      case '.':
        return add(Op::kComponent);
      case 'n':
      case 'e':
        expect('=');
        return add(letter == 'n' ? Op::kNodeLabel : Op::kEdgeLabel, intern(label_name()));
      case 'S':
        expect('[');
        add_paper_label(Op::kNodeLabel, paper_label());
        return expect(']');
      case 'N':
        return with_numbers(Op::kRetreat);
      case 'P':
        return with_numbers(Op::kAdvance);
      case 'V':
        return take('[') ? paper_insertion(Op::kGrow) : with_numbers(Op::kGrow);
      case 'C':
        return take('[') ? paper_insertion(Op::kConnect) : with_numbers(Op::kConnect);
      default:
        fail_unknown();
    }
  }

  void with_numbers(Op op) {
    const char closer = take('[') ? ']' : take('_') && take('{') ? '}' : '\0';
    const int i = number();
    int j = 0;
    if (op == Op::kGrow) {
      expect(',');
      if (closer) take(' ');
      j = number();
    }
    if (closer) expect(closer);
    add_checked(op, i, j);
  }

  // V[edge label;i;j;node labels] or C[edge label;i], after the bracket.
  void paper_insertion(Op op) {
    const int edge_label = paper_label();
    expect(';');
    const int i = number();
    int j = 0;
    if (op == Op::kGrow) {
      expect(';');
      j = number();
    }
    add_checked(op, i, j);
    add_paper_label(Op::kEdgeLabel, edge_label);
    for (int node = 0; node < j; ++node) {
      if (!take(node == 0 ? ';' : ',')) fail("needs one label for each new node");
      add_paper_label(Op::kNodeLabel, paper_label());
    }
    expect(']');
  }

  int paper_label() {
    const bool marked = take('=');
    const std::string_view name = label_name();
    return !marked && name == "0" ? kBareZero : intern(name);
  }

  void add_paper_label(Op op, int label) {
    if (label != kBareZero) named_in_paper_form_[op == Op::kEdgeLabel] = true;
    has_paper_labels_ = true;
    add(op, label);
  }

  // The paper writes 0 for "no label". It is a label only beside other labels of its kind.
  void drop_trivial_labels() {
    if (!has_paper_labels_) return;
    size_t kept = 0;
    for (Instruction next : program_.instructions) {
      if (next.i == kBareZero) {
        if (!named_in_paper_form_[next.op == Op::kEdgeLabel]) continue;
        next.i = intern("0");
      }
      program_.instructions[kept++] = next;
    }
    program_.instructions.resize(kept);
  }

  std::string_view label_name() {
    const size_t start = at_;
    while (at_ < text_.size() && is_label_character(text_[at_])) ++at_;
    return text_.substr(start, at_ - start);
  }

  int intern(std::string_view name) {
    const auto [entry, is_new] = label_index_.try_emplace(name, size_of(program_.label_names));
    if (is_new) program_.label_names.emplace_back(name);
    return entry->second;
  }

  int number() {
    if (at_ == text_.size() || !is_digit(text_[at_])) fail_unknown();
    int value = 0;
    for (; at_ < text_.size() && is_digit(text_[at_]); ++at_) {
      value = std::min(value * 10 + (text_[at_] - '0'), kMaxArity + 1);
    }
    if (value == 0) fail("has a 0, but pointers and new nodes are counted from 1");
    return value;
  }

  void add_checked(Op op, int i, int j) {
    if (i + j > kMaxArity) {
      throw LimitError(place() + " is " + past_limit(kMaxArity, "nodes in one edge"));
    }
    add(op, i, j);
  }

  void add(Op op, int i = 0, int j = 0) { program_.instructions.push_back({op, i, j}); }

  bool take(char c) {
    if (at_ == text_.size() || text_[at_] != c) return false;
    ++at_;
    return true;
  }

  void expect(char c) {
    if (!take(c)) fail_unknown();
  }

  std::string place() const {
    constexpr size_t kShown = 40;
    std::string word;
    size_t end = word_start_;
    for (; end < text_.size() && end < word_start_ + kShown; ++end) {
      if (end >= at_ && separator_size(text_.substr(end))) break;
      const unsigned char c = text_[end];
      // A cut or stray UTF-8 sequence could not become a Python message.
      if (c >= 0x20 && c < 0x7f)
        word += static_cast<char>(c);
      else if ((c & 0xC0) != 0x80)
        word += '?';
    }
    if (end == word_start_ + kShown) word += "...";
    return "instruction " + std::to_string(words_) + ", '" + word + "',";
  }

  [[noreturn]] void fail(const char* cause) const { throw InputError(place() + " " + cause); }
  [[noreturn]] void fail_unknown() const {
    fail("is unknown; instructions look like V1,2 C3 P1 N2 W . n=label e=label");
  }

  static constexpr int kBareZero = -1;

  std::string_view text_;
  size_t at_ = 0, word_start_ = 0;
  int words_ = 0;
  Program program_;
  std::unordered_map<std::string_view, int> label_index_;
  bool has_paper_labels_ = false;
  bool named_in_paper_form_[2] = {false, false};  // Nodes, edges.
};

}  // namespace

Program parse(std::string_view text) { return Parser(text).run(); }

}  // namespace isalhg
