// Rows of token ids, between Python and the core.
#pragma once

#include <array>
#include <initializer_list>

#include "bindings/core.hpp"
#include "language/vocabulary.hpp"

namespace isalhg {

// `to_array` converts a row that is no list of plain ints.
inline void read_ids(py::handle row, const py::object& to_array, std::vector<int64_t>& ids) {
  if (PyList_CheckExact(row.ptr())) {
    ids.resize(PyList_GET_SIZE(row.ptr()));
    size_t at = 0;
    for (int overflow = 0; at < ids.size(); ++at) {
      PyObject* const id = PyList_GET_ITEM(row.ptr(), at);
      if (!PyLong_CheckExact(id)) break;
      ids[at] = PyLong_AsLongAndOverflow(id, &overflow);
      if (overflow) break;
    }
    if (at == ids.size()) return;
  }
  const Array<int64_t> array = to_array(row);
  ids.assign(array.data(), array.data() + array.size());
}

// Its lists share one Python integer for each of the lower ids.
class IdLists {
 public:
  py::list joined(std::initializer_list<const std::vector<int32_t>*> parts) {
    size_t size = 0;
    for (const auto* ids : parts) size += ids->size();
    py::list list(size);
    Py_ssize_t at = 0;
    for (const auto* ids : parts) {
      for (const int32_t id : *ids) PyList_SET_ITEM(list.ptr(), at++, integer(id).release().ptr());
    }
    return list;
  }

 private:
  py::object integer(int32_t id) {
    if (static_cast<size_t>(id) >= shared_.size()) return py::int_(id);
    if (!shared_[id]) shared_[id] = py::int_(id);
    return shared_[id];
  }

  std::array<py::object, 1024> shared_;
};

// With the attributes `index` and, if one has no id, `instruction`.
[[noreturn]] inline void raise_for_row(const InputError& error, size_t row) {
  const py::object exception = to_python(error);
  exception.attr("index") = row;
  if (const auto* unknown = dynamic_cast<const UnknownInstruction*>(&error)) {
    exception.attr("instruction") = unknown->instruction;
  }
  set_python_error(exception);
  throw py::error_already_set();
}

}  // namespace isalhg
