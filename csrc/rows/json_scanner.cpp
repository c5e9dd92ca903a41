#include "rows/json_scanner.hpp"

#include <algorithm>
#include <cctype>
#include <cstring>

#include "language/labels.hpp"

namespace isalhg {
namespace {

// Both are below the limits of Python's reader, which reports what is past those.
constexpr int kMaxNesting = 32, kMaxNumberSize = 100;
constexpr int kMaxCodeDigits = 18;

// No method steps over a line end, so none needs to know where the text ends. Each returns false
// for what it does not take.
class Scanner {
 public:
  explicit Scanner(std::vector<JsonField>& fields) : fields_(fields) {}

  bool line(const char* start) {
    at_ = start;
    keys_.clear();
    skip_space();
    const bool is_whole = *at_ == '[' ? field(fields_[0]) : *at_ == '{' && object(0);
    skip_space();
    return is_whole && *at_ == '\n';
  }

 private:
  void skip_space() {
    while (*at_ == ' ' || *at_ == '\t') ++at_;
  }

  bool take(char c) {
    if (*at_ != c) return false;
    ++at_;
    return true;
  }

  bool take(std::string_view word) {
    for (size_t size = 0; size < word.size(); ++size) {
      if (at_[size] != word[size]) return false;
    }
    at_ += word.size();
    return true;
  }

  template <class Item>
  bool items(char opener, char closer, Item item) {
    if (!take(opener)) return false;
    skip_space();
    if (take(closer)) return true;
    for (; item(); skip_space()) {
      if (take(',')) continue;
      skip_space();
      if (!take(',')) return take(closer);
    }
    return false;
  }

  bool object(int nesting) {
    const size_t first_key = keys_.size();
    const auto member = [&] {
      const char* const start = at_;
      if (!string()) return false;
      const std::string_view key(start + 1, at_ - start - 2);
      // An escape could hide that two keys are the same.
      if (std::find(key.begin(), key.end(), '\\') != key.end()) return false;
      keys_.push_back(key);
      skip_space();
      if (!take(':')) return false;
      skip_space();
      for (auto own = fields_.begin(); nesting == 0 && own != fields_.end(); ++own) {
        if (own->key == key) return own->presence.back() == Presence::kAbsent && field(*own);
      }
      return any_value(nesting + 1);
    };
    return items('{', '}', member) && pop_distinct_keys(first_key);
  }

  bool pop_distinct_keys(size_t first) {
    const auto precedes = [](std::string_view a, std::string_view b) {
      return a.size() != b.size() ? a.size() < b.size() : a < b;
    };
    std::sort(keys_.begin() + first, keys_.end(), precedes);
    const bool are_distinct = std::adjacent_find(keys_.begin() + first, keys_.end()) == keys_.end();
    keys_.resize(first);
    return are_distinct;
  }

  bool field(JsonField& own) {
    const char* const start = at_;
    Presence& presence = own.presence.back() = Presence::kGiven;
    if (take("null")) {
      presence = Presence::kNull;
    } else if (!value_of_depth(own)) {
      presence = Presence::kOther;
      at_ = start;
      if (!any_value(1)) return false;
    }
    own.texts.back() = {start, static_cast<size_t>(at_ - start)};
    return true;
  }

  bool value_of_depth(JsonField& own) {
    const auto list = [&] { return items('[', ']', [&] { return code(own); }); };
    if (own.depth == 0) return code(own);
    if (own.depth == 1) return list();
    return own.depth == 2 && items('[', ']', [&] {
             if (!list()) return false;
             own.lists.push_back(own.codes.size());
             return true;
           });
  }

  bool code(JsonField& own) {
    const char *const start = at_, *end = start;
    Code whole = 0;
    for (; is_digit(*end) && end - start < kMaxCodeDigits; ++end) whole = 10 * whole + (*end - '0');
    const bool is_ended = *end == ',' || *end == ']' || *end == '}' || *end == ' ';
    if (is_ended && (end == start + 1 || (end > start && *start != '0'))) {
      at_ = end;
      own.codes.push_back(whole);
      return true;
    }
    if (!scalar()) return false;
    const std::string_view token(start, at_ - start);
    own.codes.push_back(~own.token_index.intern(token, own.tokens));
    return true;
  }

  bool any_value(int nesting) {
    if (nesting > kMaxNesting) return false;
    if (*at_ == '{') return object(nesting);
    if (*at_ == '[') return items('[', ']', [&] { return any_value(nesting + 1); });
    return scalar();
  }

  bool scalar() {
    if (*at_ == '"') return string();
    return take("null") || take("true") || take("false") || take("NaN") || number();
  }

  bool digits() {
    const char* const start = at_;
    while (is_digit(*at_)) ++at_;
    return at_ > start;
  }

  bool number() {
    const char* const start = at_;
    take('-');
    if (take("Infinity")) return true;
    if (!take('0') && !digits()) return false;
    if (take('.') && !digits()) return false;
    if (take('e') || take('E')) {
      if (!take('+')) take('-');
      if (!digits()) return false;
    }
    return at_ - start <= kMaxNumberSize;
  }

  bool string() {
    if (!take('"')) return false;
    while (!take('"')) {
      const auto byte = static_cast<unsigned char>(*at_);
      // A surrogate stands for a byte that was not in the file's encoding.
      if (byte < ' ' || (byte == 0xED && static_cast<unsigned char>(at_[1]) >= 0xA0)) return false;
      ++at_;
      if (byte == '\\' && !escape()) return false;
    }
    return true;
  }

  bool escape() {
    if (!take('u')) {
      return std::string_view("\"\\/bfnrt").find(*at_) != std::string_view::npos && take(*at_);
    }
    for (int digit = 0; digit < 4; ++digit, ++at_) {
      if (!std::isxdigit(static_cast<unsigned char>(*at_))) return false;
    }
    return true;
  }

  std::vector<JsonField>& fields_;
  const char* at_ = nullptr;
  std::vector<std::string_view> keys_;
};

// Forgets the part of a value that was read before it turned out to be of no use.
void close_row(JsonField& field, bool is_taken) {
  if (!is_taken) field.presence.back() = Presence::kAbsent;
  if (field.presence.back() != Presence::kGiven) {
    if (field.depth == 2) field.lists.resize(field.rows.back() + 1);
    field.codes.resize(field.depth == 2 ? field.lists.back() : field.rows.back());
  }
  field.rows.push_back(field.depth == 2 ? field.lists.size() - 1 : field.codes.size());
}

}  // namespace

void scan_json_lines(std::string_view text, std::vector<JsonField>& fields) {
  Scanner scanner(fields);
  for (size_t start = 0, end; (end = text.find('\n', start)) != text.npos; start = end + 1) {
    for (JsonField& field : fields) {
      field.presence.push_back(Presence::kAbsent);
      field.texts.emplace_back();
    }
    const bool is_taken = scanner.line(&text[start]);
    for (JsonField& field : fields) close_row(field, is_taken);
  }
}

}  // namespace isalhg
