// JSON Lines to columns, and columns to graphs.
#include <algorithm>
#include <optional>

#include "bindings/core.hpp"
#include "rows/assembler.hpp"
#include "rows/json_scanner.hpp"

namespace isalhg {
namespace {

template <class Item, class Given>
Array<Item> to_array(const std::vector<Given>& items) {
  static_assert(sizeof(Item) == sizeof(Given));
  return Array<Item>(items.size(), reinterpret_cast<const Item*>(items.data()));
}

template <class Each>
py::bytes json_list(size_t count, Each text_at) {
  std::string text = "[";
  for (size_t at = 0; at < count; ++at) (text += at ? "," : "") += text_at(at);
  return py::bytes(text + ']');
}

class ScannedLines {
 public:
  ScannedLines(py::bytes text, const std::vector<std::pair<std::string, int>>& fields)
      : owner_(std::move(text)) {
    if (fields.empty()) throw InputError("there must be a field");
    for (const auto& [key, depth] : fields) fields_.push_back({key, depth});
    const std::string_view view = owner_;
    py::gil_scoped_release no_gil;
    scan_json_lines(view, fields_);
  }

  py::object column(size_t index) const {
    const JsonField& field = fields_.at(index);
    const auto is_absent = [](Presence own) { return own == Presence::kAbsent; };
    if (std::all_of(field.presence.begin(), field.presence.end(), is_absent)) return py::none();
    const auto token = [&](size_t at) { return std::string_view(field.tokens[at]); };
    return py::make_tuple(to_array<uint8_t>(field.presence), to_array<int64_t>(field.rows),
                          to_array<int64_t>(field.lists), to_array<int64_t>(field.codes),
                          json_list(field.tokens.size(), token));
  }

  py::bytes values(size_t index) const {
    const JsonField& field = fields_.at(index);
    return json_list(field.texts.size(), [&](size_t row) {
      return field.presence[row] == Presence::kAbsent ? std::string_view("null") : field.texts[row];
    });
  }

 private:
  py::bytes owner_;
  std::vector<JsonField> fields_;
};

// Presence, the two levels of offsets, codes and meanings.
using ColumnArrays =
    std::tuple<Array<uint8_t>, Array<int64_t>, Array<int64_t>, Array<int64_t>, Array<int64_t>>;

void require_fit(bool holds) {
  if (!holds) throw InputError("the arrays do not describe a column");
}

void check_offsets(const Array<int64_t>& offsets, int64_t count) {
  const int64_t *first = offsets.data(), *last = first + offsets.size();
  require_fit(first != last && *first >= 0 && last[-1] <= count && std::is_sorted(first, last));
}

Column checked_view(const ColumnArrays& arrays, int64_t rows, int depth, int64_t lowest_meaning) {
  const auto& [presence, row_offsets, lists, codes, meanings] = arrays;
  require_fit(presence.size() == rows && row_offsets.size() == rows + 1);
  check_offsets(row_offsets, depth == 2 ? lists.size() - 1 : codes.size());
  check_offsets(lists, codes.size());
  const Column column{presence.data(), row_offsets.data(), lists.data(), codes.data(),
                      meanings.data()};
  Code lowest = 0;
  for (py::ssize_t at = 0, count = codes.size(); at < count; ++at) {
    lowest = std::min(lowest, column.codes[at]);
  }
  require_fit(~lowest < meanings.size());
  for (py::ssize_t at = 0, count = meanings.size(); at < count; ++at) {
    require_fit(column.meanings[at] == Column::kUnusable || column.meanings[at] >= lowest_meaning);
  }
  for (int64_t row = 0; depth == 0 && row < rows; ++row) {
    require_fit(!column.is_given(row) || column.of_row(row).size() == 1);
  }
  return column;
}

py::tuple graphs_from_columns(const Array<uint8_t>& wanted,
                              const std::array<std::optional<ColumnArrays>, 6>& given,
                              std::vector<std::string> words, bool is_ordered) {
  const int64_t rows = wanted.size(), last_word = -size_of(words);
  const std::vector<uint8_t> absent(rows, static_cast<uint8_t>(Presence::kAbsent));
  const auto view = [&](int place, int depth, int64_t lowest) {
    return given[place] ? checked_view(*given[place], rows, depth, lowest) : Column{absent.data()};
  };
  constexpr int64_t kAny = Column::kUnusable;
  const GraphColumns columns{
      view(0, 2, kAny),      view(1, 0, kAny),      view(2, 1, kAny), view(3, 1, last_word),
      view(4, 1, last_word), view(5, 2, last_word), std::move(words), is_ordered};
  std::vector<Graph> graphs;
  std::vector<int64_t> places, empty_edges, repeated_members, id_offsets{0}, ids;
  {
    const uint8_t* const is_wanted = wanted.data();
    py::gil_scoped_release no_gil;
    Assembler assembler(columns);
    AssembledRow next;
    graphs.reserve(rows);
    for (int64_t row = 0; row < rows; ++row) {
      if (!is_wanted[row] || !assembler.run(row, next)) continue;
      graphs.push_back(std::move(next.graph));
      places.push_back(row);
      empty_edges.push_back(next.empty_edges);
      repeated_members.push_back(next.repeated_members);
      ids.insert(ids.end(), next.ids.begin(), next.ids.end());
      id_offsets.push_back(ids.size());
    }
  }
  return py::make_tuple(std::move(graphs), to_array<int64_t>(places),
                        to_array<int64_t>(empty_edges), to_array<int64_t>(repeated_members),
                        to_array<int64_t>(id_offsets), to_array<int64_t>(ids));
}

}  // namespace

void bind_rows(py::module_& module) {
  py::class_<ScannedLines>(module, "ScannedLines")
      .def(py::init<py::bytes, const std::vector<std::pair<std::string, int>>&>())
      .def("column", &ScannedLines::column)
      .def("values", &ScannedLines::values);
  module.def("graphs_from_columns", graphs_from_columns);
}

}  // namespace isalhg
