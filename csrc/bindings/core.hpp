// The parts of the module isalhg_ml._core, whose contract is in _core.pyi.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <string_view>
#include <vector>

#include "bindings/errors.hpp"
#include "language/graph.hpp"

namespace isalhg {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

void bind_language(py::module_& module);
void bind_graph(py::module_& module);
void bind_rows(py::module_& module);
void bind_codec(py::module_& module);
void bind_vocabulary(py::module_& module);
void bind_randomise(py::module_& module);

enum class Scheme;
Scheme scheme_named(py::handle given);

// Reads a list of edges of plain ints, unless `as_hypergraph` might warn of it or refuse it.
bool read_plain_edges(py::handle edges, Graph& graph);

// Valid while the object lives.
inline std::string_view text_of(py::handle text) {
  if (!PyUnicode_Check(text.ptr())) {
    throw InputError(std::string("expected a string of instructions, not ") +
                     Py_TYPE(text.ptr())->tp_name);
  }
  Py_ssize_t size = 0;
  const char* data = PyUnicode_AsUTF8AndSize(text.ptr(), &size);
  if (!data) {
    PyErr_Clear();
    throw InputError("the string is not valid Unicode");
  }
  return {data, static_cast<size_t>(size)};
}

// Views for threads without the GIL. The tuple keeps them alive if the caller's list changes.
struct Texts {
  explicit Texts(const py::object& sequence) : owner(sequence) {
    views.reserve(owner.size());
    for (py::handle text : owner) views.push_back(text_of(text));
  }
  py::tuple owner;
  std::vector<std::string_view> views;
};

}  // namespace isalhg
