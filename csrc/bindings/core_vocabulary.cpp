// Texts to token ids and back, in bulk.
#include "bindings/core.hpp"
#include "bindings/threads.hpp"
#include "language/lists.hpp"
#include "language/vocabulary.hpp"

namespace isalhg {
namespace {

py::tuple texts_to_ids(const Vocabulary& vocabulary, const py::object& given, int workers) {
  const Texts texts(given);
  std::vector<std::vector<int32_t>> rows(texts.views.size());
  const auto encode_at = [&](size_t index) {
    rows[index] = vocabulary.encode(texts.views[index]);
    return false;
  };
  if (const auto failed = find_first_in_parallel(rows.size(), workers, encode_at)) {
    try {
      encode_at(*failed);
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
  Array<int64_t> offsets(rows.size() + 1);
  int64_t* offset = offsets.mutable_data();
  offset[0] = 0;
  for (size_t row = 0; row < rows.size(); ++row) offset[row + 1] = offset[row] + size_of(rows[row]);
  Array<int32_t> ids(offset[rows.size()]);
  int32_t* next = ids.mutable_data();
  for (const auto& row : rows) next = std::copy(row.begin(), row.end(), next);
  return py::make_tuple(ids, offsets);
}

std::string ids_to_text(const Vocabulary& vocabulary, const Array<int64_t>& ids) {
  return vocabulary.decode(ids.data(), ids.data() + ids.size());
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
  return find_first_in_parallel(count, workers, [&](size_t row) {
    return vocabulary.decode(id + offset[row], id + offset[row + 1]) != texts.views[row];
  });
}

}  // namespace

void bind_vocabulary(py::module_& module) {
  py::class_<Vocabulary>(module, "Vocabulary")
      .def(py::init<const std::vector<std::string>&, int>())
      .def("encode_batch", texts_to_ids)
      .def("decode", ids_to_text)
      // Overloads are tried in order: other dtypes widen to int64, and int32 is not copied.
      .def("first_mismatch", first_mismatch<int64_t>)
      .def("first_mismatch", first_mismatch<int32_t>);
}

}  // namespace isalhg
