// isalhg_ml._steps. Calls keep the GIL, which makes each one atomic.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <memory>

#include "bindings/errors.hpp"
#include "steps/script.hpp"
#include "steps/views.hpp"

namespace py = pybind11;

namespace isalhg {
namespace {

using SharedAlphabet = std::shared_ptr<Alphabet>;

// Takes over the vector's memory.
template <class T>
py::array flat_array(std::vector<T>& values) {
  auto owned = std::make_unique<std::vector<T>>(std::move(values));
  const py::capsule owner(owned.get(),
                          [](void* held) { delete static_cast<std::vector<T>*>(held); });
  const std::vector<T>& kept = *owned.release();
  return py::array_t<T>(kept.size(), kept.data(), owner);
}

py::dict arrays_of(Views& views, std::vector<int64_t>& lengths) {
  using namespace py::literals;
  return py::dict(
      "lengths"_a = flat_array(lengths), "previous"_a = flat_array(views.previous),
      "num_nodes"_a = flat_array(views.num_nodes), "num_edges"_a = flat_array(views.num_edges),
      "state"_a = flat_array(views.state), "focus_roles"_a = flat_array(views.focus_roles),
      "edge_roles"_a = flat_array(views.edge_roles), "node_roles"_a = flat_array(views.node_roles),
      "focus_labels"_a = flat_array(views.focus_labels), "allowed"_a = flat_array(views.allowed),
      "offsets"_a = flat_array(views.offsets), "nodes"_a = flat_array(views.nodes),
      "node_labels"_a = flat_array(views.node_labels),
      "node_features"_a = flat_array(views.node_features), "targets"_a = flat_array(views.targets));
}

struct Script {
  Script(const SharedAlphabet& shared, std::string_view text)
      : alphabet(shared), steps(steps_of(text, *shared)) {
    for (int at = 0; at < size_of(steps); ++at) {
      if (steps[at].action == Step::kScaffoldEnd) given = at + 1;
    }
  }
  int num_choices() const { return size_of(steps) - given; }

  SharedAlphabet alphabet;
  std::vector<Step> steps;
  int given = 0;
};

py::dict view_scripts(const std::vector<std::tuple<const Script*, int, int>>& windows) {
  Views views;
  std::vector<int64_t> lengths;
  for (auto [script, first, last] : windows) {
    if (!script || first < 0 || first >= last || last > script->num_choices()) {
      throw InputError("a window must hold at least one of a script's steps, and no others");
    }
    const int before = size_of(views.previous);
    views.add_script(*script->alphabet, script->steps, script->given + first, script->given + last);
    lengths.push_back(size_of(views.previous) - before);
  }
  return arrays_of(views, lengths);
}

struct OwnedDraft {
  OwnedDraft(const SharedAlphabet& shared, const Script* prompt)
      : alphabet(prompt ? prompt->alphabet : shared), draft(*alphabet) {
    for (int at = 0; prompt && at + 1 < size_of(prompt->steps); ++at) draft.take(prompt->steps[at]);
  }

  void act(int action) {
    if (!draft.allows_action(action)) {
      throw InputError("the action " + std::to_string(action) + " is not allowed here");
    }
    draft.take({action});
  }

  void pick(int node) {
    if (!draft.may_pick(node)) {
      throw InputError("the node " + std::to_string(node) + " cannot be picked here");
    }
    draft.take({Step::kPick, node});
  }

  std::vector<int> pickable() const {
    std::vector<int> nodes;
    for (int node = draft.size() - 1; node >= draft.first_pick(); --node) {
      if (draft.may_pick(node)) nodes.push_back(node);
    }
    return nodes;
  }

  SharedAlphabet alphabet;
  Draft draft;
};

py::dict view_drafts(const std::vector<const OwnedDraft*>& drafts) {
  Views views;
  for (const OwnedDraft* owned : drafts) {
    if (!owned || owned->draft.phase() == Draft::Phase::kDone) {
      throw InputError("a draft that has ended has no next step");
    }
    views.add(owned->draft);
  }
  std::vector<int64_t> lengths(drafts.size(), 1);
  return arrays_of(views, lengths);
}

Order order_of(std::string_view scheme) {
  return scheme == "sweep" ? Order::kSweep : scheme == "grow" ? Order::kGrow : Order::kAny;
}

}  // namespace
}  // namespace isalhg

PYBIND11_MODULE(_steps, module) {
  using namespace isalhg;
  using Words = std::vector<std::string>;
  register_errors();
  module.attr("NODE_FEATURES") = node_feature_names();
  module.attr("DRAFT_FEATURES") = draft_feature_names();
  module.attr("NUM_FOCUS_NODES") = kNumFocusNodes;
  module.attr("ROLES_A_NODE") = kRolesANode;
  module.attr("NUM_EVENTS") = static_cast<int>(Draft::kNumEvents);
  py::class_<Alphabet, SharedAlphabet>(module, "Alphabet")
      .def(py::init(
          [](int max_arity, Words nodes, Words edges, Words roles, std::string_view scheme) {
            return Alphabet{max_arity, std::move(nodes), std::move(edges), std::move(roles),
                            order_of(scheme)};
          }));
  py::class_<Script>(module, "Script")
      .def(py::init<const SharedAlphabet&, std::string_view>(), py::arg("alphabet").none(false),
           py::arg("text"))
      .def("__len__", &Script::num_choices);
  py::class_<OwnedDraft>(module, "Draft")
      .def(py::init<const SharedAlphabet&, const Script*>(), py::arg("alphabet").none(false),
           py::arg("prompt"))
      .def("act", &OwnedDraft::act)
      .def("pick", &OwnedDraft::pick)
      .def("pickable", &OwnedDraft::pickable)
      .def("open_edge", [](const OwnedDraft& own) { return own.draft.open_edge(); })
      .def("seeks_anchor",
           [](const OwnedDraft& own) { return own.draft.phase() == Draft::Phase::kAnchor; })
      .def("has_ended",
           [](const OwnedDraft& own) { return own.draft.phase() == Draft::Phase::kDone; })
      .def("text", [](const OwnedDraft& own) { return text_of(own.draft); });
  module.def("view_scripts", view_scripts);
  module.def("view_drafts", view_drafts);
}
