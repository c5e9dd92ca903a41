// JSON Lines to columns, without an object for each value.
//
// JSON libraries either make such objects or refuse a whole block for one odd line. This one takes
// a line only if it is sure that Python's reader takes it too, and leaves all others to that
// reader.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "language/name_index.hpp"
#include "rows/column.hpp"

namespace isalhg {

struct JsonField {
  std::string key;
  // 0 for a scalar, 1 for a list of scalars, 2 for a list of such lists, and -1 for only its text.
  int depth;

  std::vector<Presence> presence{};
  std::vector<std::string_view> texts{};  // Of each row's whole value.
  std::vector<int64_t> rows{0}, lists{0};
  std::vector<Code> codes{};
  std::vector<std::string> tokens{};  // The distinct values, as JSON.
  NameIndex token_index{};
};

// `text` is UTF-8 that ends in a line end. A line that is a list counts as the first field.
void scan_json_lines(std::string_view text, std::vector<JsonField>& fields);

}  // namespace isalhg
