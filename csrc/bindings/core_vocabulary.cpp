// Texts to token ids and back, in bulk.
#include "bindings/core.hpp"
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
    vocabulary.encode(parser.run(texts.views[index]), rows[index]);
    return false;
  };
  if (const auto failed = find_first_in_parallel<Parser>(rows.size(), workers, encode_at)) {
    try {
      Parser parser;
      encode_at(*failed, parser);
    } catch (const InputError& error) {
      const py::object exception = to_python(error);
      exception.attr("index") = *failed;
      if (const auto* unknown = dynamic_cast<const UnknownInstruction*>(&error)) {
        exception.attr("instruction") = unknown->instruction;
      }
      set_python_error(exception);
      throw py::error_already_set();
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

// The rows share one Python integer for each id.
py::list texts_to_lists(const Vocabulary& vocabulary, const py::object& given, int workers,
                        const std::vector<int32_t>& before, const std::vector<int32_t>& after) {
  constexpr int32_t kShared = 1024;
  const Rows rows = encode_rows(vocabulary, given, workers);
  std::array<py::object, kShared> integers;
  py::list lists(rows.size());
  for (size_t row = 0; row < rows.size(); ++row) {
    py::list list(before.size() + rows[row].size() + after.size());
    Py_ssize_t at = 0;
    for (const auto* ids : {&before, &rows[row], &after}) {
      for (const int32_t id : *ids) {
        const bool is_shared = id >= 0 && id < kShared;
        if (is_shared && !integers[id]) integers[id] = py::int_(id);
        py::object integer = is_shared ? integers[id] : py::int_(id);
        PyList_SET_ITEM(list.ptr(), at++, integer.release().ptr());
      }
    }
    PyList_SET_ITEM(lists.ptr(), row, list.release().ptr());
  }
  return lists;
}

bool read_plain_ids(py::handle row, std::vector<int64_t>& ids) {
  if (!PyList_CheckExact(row.ptr())) return false;
  ids.resize(PyList_GET_SIZE(row.ptr()));
  for (size_t at = 0; at < ids.size(); ++at) {
    PyObject* const id = PyList_GET_ITEM(row.ptr(), at);
    if (!PyLong_CheckExact(id)) return false;
    int overflow = 0;
    ids[at] = PyLong_AsLongAndOverflow(id, &overflow);
    if (overflow) return false;
  }
  return true;
}

py::list ids_to_texts(const Vocabulary& vocabulary, const py::iterable& rows,
                      const py::object& to_array) {
  py::list texts;
  std::vector<int64_t> ids;
  std::string buffer;
  for (py::handle row : rows) {
    if (!read_plain_ids(row, ids)) {
      const Array<int64_t> array = to_array(row);
      ids.assign(array.data(), array.data() + array.size());
    }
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
