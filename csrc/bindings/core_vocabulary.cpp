// Texts to token ids and back, in bulk.
#include "bindings/core_ids.hpp"
#include "bindings/threads.hpp"
#include "language/lists.hpp"
#include "language/parser.hpp"
#include "language/vocabulary.hpp"

namespace isalhg {
namespace {

using Rows = std::vector<std::vector<int32_t>>;

Rows encode_rows(const Vocabulary& vocabulary, const py::object& given, int workers) {
  const Texts texts(given);
  Rows rows(texts.views.size());
  const auto encode_at = [&](size_t index, Parser& parser) {
    vocabulary.encode(texts.views[index], parser, rows[index]);
    return false;
  };
  if (const auto failed = find_first_in_parallel<Parser>(rows.size(), workers, encode_at)) {
    try {
      Parser parser;
      encode_at(*failed, parser);
    } catch (const InputError& error) {
      raise_for_row(error, *failed);
    }
  }
  return rows;
}

py::tuple texts_to_ids(const Vocabulary& vocabulary, const py::object& given, int workers) {
  const Rows rows = encode_rows(vocabulary, given, workers);
  Array<int64_t> offsets(rows.size() + 1);
  int64_t* offset = offsets.mutable_data();
  offset[0] = 0;
  for (size_t row = 0; row < rows.size(); ++row) offset[row + 1] = offset[row] + size_of(rows[row]);
  Array<int32_t> ids(offset[rows.size()]);
  int32_t* next = ids.mutable_data();
  for (const auto& row : rows) next = std::copy(row.begin(), row.end(), next);
  return py::make_tuple(ids, offsets);
}

py::list texts_to_lists(const Vocabulary& vocabulary, const py::object& given, int workers,
                        const std::vector<int32_t>& before, const std::vector<int32_t>& after) {
  IdLists lists;
  py::list rows;
  for (const auto& row : encode_rows(vocabulary, given, workers)) {
    rows.append(lists.joined({&before, &row, &after}));
  }
  return rows;
}

py::list ids_to_texts(const Vocabulary& vocabulary, const py::iterable& rows,
                      const py::object& to_array) {
  py::list texts;
  std::vector<int64_t> ids;
  std::string buffer;
  for (py::handle row : rows) {
    read_ids(row, to_array, ids);
    texts.append(vocabulary.decode(ids.data(), ids.data() + ids.size(), buffer));
  }
  return texts;
}

template <class Id>
std::optional<size_t> first_mismatch(const Vocabulary& vocabulary, const Array<Id>& ids,
                                     const Array<int64_t>& offsets, const py::object& given,
                                     int workers) {
  const Texts texts(given);
  const size_t count = texts.views.size();
  const Id* id = ids.data();
  const int64_t* offset = offsets.data();
  if (static_cast<size_t>(offsets.size()) != count + 1 || offset[0] < 0 ||
      offset[count] > ids.size() || !std::is_sorted(offset, offset + count + 1)) {
    throw InputError("the offsets do not fit the ids and the texts");
  }
  return find_first_in_parallel<std::string>(count, workers, [&](size_t row, std::string& buffer) {
    return vocabulary.decode(id + offset[row], id + offset[row + 1], buffer) != texts.views[row];
  });
}

}  // namespace

void bind_vocabulary(py::module_& module) {
  py::class_<Vocabulary>(module, "Vocabulary")
      .def(py::init<const std::vector<std::string>&, int>())
      .def("encode_batch", texts_to_ids)
      .def("encode_to_lists", texts_to_lists)
      .def("decode_batch", ids_to_texts)
      // Overloads are tried in order: other dtypes widen to int64, and int32 is not copied.
      .def("first_mismatch", first_mismatch<int64_t>)
      .def("first_mismatch", first_mismatch<int32_t>);
}

}  // namespace isalhg
