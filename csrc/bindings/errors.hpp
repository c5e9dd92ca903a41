// C++ errors as the exceptions of isalhg_ml.errors.
#pragma once

#include <pybind11/pybind11.h>

#include "language/errors.hpp"

namespace isalhg {

inline pybind11::object to_python(const InputError& error, const std::string& place = "") {
  const char* name = dynamic_cast<const BudgetError*>(&error)  ? "BudgetError"
                     : dynamic_cast<const LimitError*>(&error) ? "LimitError"
                                                               : "InputError";
  return pybind11::module_::import("isalhg_ml.errors").attr(name)(place + error.what());
}

inline void set_python_error(const pybind11::object& exception) {
  PyErr_SetObject(pybind11::type::handle_of(exception).ptr(), exception.ptr());
}

inline void register_errors() {
  pybind11::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const InputError& error) {
      set_python_error(to_python(error));
    }
  });
}

}  // namespace isalhg
