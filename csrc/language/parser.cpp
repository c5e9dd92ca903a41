// Text to instructions, in all three spellings.
#include "language/parser.hpp"

#include <algorithm>

#include "language/errors.hpp"
#include "language/labels.hpp"
#include "language/lists.hpp"
#include "language/roles.hpp"
#include "language/short_word.hpp"

namespace isalhg {
namespace {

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

}  // namespace

const Program& Parser::run(std::string_view text) {
  // Whoever reads the program may take time for each name.
  constexpr size_t kMostNamesKept = 128;
  if (program_.label_names.size() > kMostNamesKept) {
    label_index_.clear(program_.label_names);
    known_words_ = {};
  }
  text_ = text;
  at_ = words_ = 0;
  has_paper_labels_ = named_in_paper_form_[0] = named_in_paper_form_[1] = false;
  program_.instructions.clear();
  program_.instructions.reserve(std::min<size_t>(text_.size() / 3 + 1, 1 << 20));
  for (take_known_words(); at_ < text_.size(); take_known_words()) {
    if (const size_t size = separator_size(text_.substr(at_))) {
      at_ += size;
    } else {
      take_word();
    }
  }
  drop_trivial_labels();
  return program_;
}

void Parser::take_known_words() {
  const std::string_view text = text_;
  size_t at = at_;
  int words = words_;
  for (; at < text.size() && words < kMaxInstructions; ++words) {
    const ShortWord word(text, at);
    const int slot = word.slot(kSlotBits);
    if (known_words_[slot] != word.key) break;
    program_.instructions.push_back(meanings_[slot]);
    at += word.size;
  }
  at_ = at;
  words_ = words;
}

void Parser::take_word() {
  word_start_ = at_;
  check_limit(++words_, kMaxInstructions, "instructions");
  if (skip_condition()) return;
  instruction();
  if (at_ < text_.size() && !separator_size(text_.substr(at_))) fail_unknown();
  // In the paper's form, a word's meaning depends on the others.
  const ShortWord word(text_, word_start_);
  if (has_paper_labels_ || at_ + 1 != word_start_ + word.size) return;
  known_words_[word.slot(kSlotBits)] = word.key;
  meanings_[word.slot(kSlotBits)] = program_.instructions.back();
  ++at_;
}

// <name=value>, or <name=low:high> for a bin. No space need follow it.
bool Parser::skip_condition() {
  if (!take('<')) return false;
  label_name();
  expect('=');
  label_name();
  if (take(':')) label_name();
  expect('>');
  return true;
}

void Parser::instruction() {
  const Op op = kOpOfFirstByte[static_cast<unsigned char>(text_[at_])];
  if (op == Op::kCount) return paper_start_label();
  const Operation& operation = operation_of(op);
  for (char c : operation.spelling) expect(c);
  if (is_insertion(op) && take('[')) return paper_insertion(op);
  switch (operation.operands) {
    case Operands::kNone:
      return add(op);
    case Operands::kLabel:
      return add(op, intern(label_name()));
    case Operands::kLabels:
      return add(op, intern(role_names()));
    case Operands::kNumber:
    case Operands::kTwoNumbers:
      return with_numbers(op);
  }
}

void Parser::with_numbers(Op op) {
  const char closer = take('[') ? ']' : take('_') && take('{') ? '}' : '\0';
  const int i = number();
  int j = 0;
  if (operation_of(op).operands == Operands::kTwoNumbers) {
    expect(',');
    if (closer) take(' ');
    j = number();
  }
  if (closer) expect(closer);
  add_checked(op, i, j);
}

// S[label], the one word of the paper's form that is no row of the table.
void Parser::paper_start_label() {
  if (text_[at_++] != 'S') fail_unknown();
  expect('[');
  add_paper_label(Op::kNodeLabel, paper_label());
  expect(']');
}

// V[edge label;i;j;node labels] or C[edge label;i], after the bracket.
void Parser::paper_insertion(Op op) {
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

int Parser::paper_label() {
  const bool marked = take('=');
  const std::string_view name = label_name();
  return !marked && name == "0" ? kBareZero : intern(name);
}

void Parser::add_paper_label(Op op, int label) {
  if (label != kBareZero) named_in_paper_form_[op == Op::kEdgeLabel] = true;
  has_paper_labels_ = true;
  add(op, label);
}

// The paper writes 0 for "no label". It is a label only beside other labels of its kind.
void Parser::drop_trivial_labels() {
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

std::string_view Parser::label_name() {
  const size_t start = at_;
  while (at_ < text_.size() && is_label_character(text_[at_])) ++at_;
  return text_.substr(start, at_ - start);
}

std::string_view Parser::role_names() {
  const size_t start = at_;
  do label_name();
  while (take(kRoleSeparator));
  return text_.substr(start, at_ - start);
}

// All spellings of one label get one index, so that its edges are found to be duplicates.
int Parser::intern(std::string_view typed) {
  const bool is_one = typed.find(kRoleSeparator) == std::string_view::npos;
  return label_index_.intern(is_one ? respell(typed) : respell_roles(typed), program_.label_names);
}

int Parser::number() {
  if (at_ == text_.size() || !is_digit(text_[at_])) fail_unknown();
  int value = 0;
  for (; at_ < text_.size() && is_digit(text_[at_]); ++at_) {
    value = std::min(value * 10 + (text_[at_] - '0'), kMaxArity + 1);
  }
  if (value == 0) fail("has a 0, but pointers and new nodes are counted from 1");
  return value;
}

void Parser::add_checked(Op op, int i, int j) {
  if (i + j > kMaxArity) {
    throw LimitError(place() + " is " + past_limit(kMaxArity, "nodes in one edge"));
  }
  add(op, i, j);
}

bool Parser::take(char c) {
  if (at_ == text_.size() || text_[at_] != c) return false;
  ++at_;
  return true;
}

void Parser::expect(char c) {
  if (!take(c)) fail_unknown();
}

std::string Parser::place() const {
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

void Parser::fail(const char* cause) const { throw InputError(place() + " " + cause); }
void Parser::fail_unknown() const {
  std::string cause = "is unknown; instructions look like";
  for (const Operation& operation : kOperations) {
    const bool has_two = operation.operands == Operands::kTwoNumbers;
    const bool has_number = has_two || operation.operands == Operands::kNumber;
    append_instruction(cause, {operation.op, has_number ? 1 : 0, has_two ? 2 : 0}, {"label"});
  }
  fail(cause.c_str());
}

Program parse(std::string_view text) { return Parser().run(text); }

}  // namespace isalhg
