#include "bindings/core.hpp"

#include "encoder/encoder.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace isalhg;
  register_errors();
  module.attr("MAX_ARITY") = kMaxArity;
  module.attr("MAX_NODES") = kMaxNodes;
  module.attr("MAX_INCIDENCES") = kMaxIncidences;
  module.attr("DEFAULT_BUDGET") = kDefaultBudget;
  bind_language(module);
  bind_graph(module);
  bind_rows(module);
  bind_codec(module);
  bind_vocabulary(module);
  bind_randomise(module);
}
