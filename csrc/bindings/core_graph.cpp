// Python edge lists and arrays to graphs, and back.
#include <algorithm>
#include <limits>
#include <numeric>
#include <optional>
#include <unordered_map>

#include "bindings/core.hpp"
#include "language/graph.hpp"
#include "language/name_index.hpp"
#include "language/scratch.hpp"

namespace isalhg {
namespace {

using Names = std::optional<std::vector<std::string>>;

bool is_list_or_tuple(PyObject* value) {
  return PyList_CheckExact(value) || PyTuple_CheckExact(value);
}

// No Python code runs in here, so the lists cannot change underneath.
bool read_members(PyObject* edges, Lists& raw) {
  if (!is_list_or_tuple(edges)) return false;
  const auto add = [&](PyObject* member) {
    if (!PyLong_CheckExact(member)) return false;
    int overflow = 0;
    const long value = PyLong_AsLongAndOverflow(member, &overflow);
    raw.items.push_back(static_cast<int>(value));
    return !overflow && value == raw.items.back();
  };
  const Py_ssize_t count = PySequence_Fast_GET_SIZE(edges);
  raw.offsets.reserve(count + 1);
  raw.items.reserve(3 * count);
  for (Py_ssize_t at = 0; at < count; ++at) {
    PyObject* edge = PySequence_Fast_GET_ITEM(edges, at);
    py::object listed;
    if (PyAnySet_CheckExact(edge)) {
      listed = py::tuple(py::reinterpret_borrow<py::object>(edge));
      edge = listed.ptr();
    }
    if (!is_list_or_tuple(edge) || PySequence_Fast_GET_SIZE(edge) == 0) return false;
    PyObject** members = PySequence_Fast_ITEMS(edge);
    check_limit(size_of(raw.items) + PySequence_Fast_GET_SIZE(edge), kMaxIncidences, "incidences");
    if (!std::all_of(members, members + PySequence_Fast_GET_SIZE(edge), add)) return false;
    raw.close();
  }
  return true;
}

std::pair<int, int> extremes(const std::vector<int>& members) {
  int lowest = std::numeric_limits<int>::max(), highest = std::numeric_limits<int>::min();
  for (int member : members) {
    lowest = std::min(lowest, member);
    highest = std::max(highest, member);
  }
  return {lowest, highest};
}

// Renumbers the members from 0 in ascending order. Returns the ids, unless they were that already.
std::optional<std::vector<int>> renumber(std::vector<int>& members, int lowest, int highest) {
  if (lowest == 0 && highest < size_of(members)) {
    Scratch<char> used(highest + 1, false);
    for (int member : members) used[member] = true;
    if (std::count(used.data(), used.data() + highest, false) == 0) return std::nullopt;
  }
  std::vector<int> ids = members;
  std::sort(ids.begin(), ids.end());
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  for (int& member : members) {
    member = static_cast<int>(std::lower_bound(ids.begin(), ids.end(), member) - ids.begin());
  }
  return ids;
}

py::tuple to_tuple(Span items) {
  py::tuple result(items.size());
  for (int at = 0; at < items.size(); ++at) {
    PyTuple_SET_ITEM(result.ptr(), at, py::int_(items[at]).release().ptr());
  }
  return result;
}

// `words` spells the roles of each member as given.
Graph with_roles(int num_nodes, const Lists& raw, const py::object& words) {
  const Texts given(words);
  if (given.views.size() != raw.items.size()) {
    throw InputError("there must be roles for each member of each edge");
  }
  std::unordered_map<std::string_view, int> index_of;
  std::vector<std::string> names;
  std::vector<int> indices;
  indices.reserve(raw.items.size());
  for (std::string_view word : given.views) {
    const auto [entry, is_new] = index_of.try_emplace(word, size_of(names));
    if (is_new) names.emplace_back(word);
    indices.push_back(entry->second);
  }
  return Graph(num_nodes, raw, indices, std::move(names));
}

py::object graph_from_edges(py::handle edges, std::optional<int> num_nodes,
                            const py::object& roles) {
  Lists raw;
  if (!read_members(edges.ptr(), raw)) return py::none();
  const auto [lowest, highest] = extremes(raw.items);
  py::object node_ids = py::none();
  if (num_nodes) {
    if (lowest < 0 || highest >= *num_nodes) return py::none();
  } else if (const auto ids = renumber(raw.items, lowest, highest)) {
    num_nodes = size_of(*ids);
    node_ids = to_tuple(span_of(*ids));
  } else {
    num_nodes = highest + 1;
  }
  if (!roles.is_none()) return py::make_tuple(with_roles(*num_nodes, raw, roles), node_ids);
  return py::make_tuple(Graph(*num_nodes, std::move(raw)), node_ids);
}

std::vector<Graph> graphs_from_arrays(const Array<int64_t>& num_nodes,
                                      const Array<int64_t>& num_edges,
                                      const Array<int64_t>& arities,
                                      const Array<int64_t>& members) {
  const auto require = [](bool holds) {
    if (!holds) throw InputError("the arrays do not describe hypergraphs");
  };
  require(num_nodes.size() == num_edges.size());
  const int64_t *nodes = num_nodes.data(), *edges = num_edges.data();
  const int64_t *arity = arities.data(), *const last_arity = arity + arities.size();
  const int64_t *member = members.data(), *const last_member = member + members.size();
  const py::ssize_t count = num_nodes.size();
  py::gil_scoped_release no_gil;
  std::vector<Graph> graphs;
  graphs.reserve(count);
  for (py::ssize_t at = 0; at < count; ++at) {
    require(nodes[at] >= 0 && edges[at] >= 0 && edges[at] <= last_arity - arity);
    check_limit(nodes[at], kMaxNodes, "nodes");
    Lists raw;
    raw.offsets.reserve(edges[at] + 1);
    for (const int64_t* last = arity + edges[at]; arity != last; ++arity) {
      require(*arity > 0 && *arity <= last_member - member - raw.offsets.back());
      check_limit(raw.offsets.back() + *arity, kMaxIncidences, "incidences");
      raw.offsets.push_back(raw.offsets.back() + static_cast<int>(*arity));
    }
    raw.items.resize(raw.offsets.back());
    for (int& item : raw.items) {
      require(*member >= 0 && *member < nodes[at]);
      item = static_cast<int>(*member++);
    }
    graphs.emplace_back(static_cast<int>(nodes[at]), std::move(raw));
  }
  require(arity == last_arity && member == last_member);
  return graphs;
}

py::tuple edges_of(const Graph& graph) {
  py::tuple edges(graph.edges.size());
  for (int edge = 0; edge < graph.edges.size(); ++edge) {
    PyTuple_SET_ITEM(edges.ptr(), edge, to_tuple(graph.edges[edge]).release().ptr());
  }
  return edges;
}

Names names_of(const Graph& graph, const std::vector<int>& labels) {
  if (labels.empty()) return std::nullopt;
  std::vector<std::string> names;
  for (int label : labels) names.push_back(graph.label_names[label]);
  return names;
}

Graph with_labels(Graph graph, const Names& nodes, const Names& edges) {
  if ((nodes && size_of(*nodes) != graph.num_nodes) ||
      (edges && size_of(*edges) != graph.edges.size())) {
    throw InputError("there must be one label for each node and each edge");
  }
  const std::vector<std::string> none;
  graph.set_labels(nodes ? *nodes : none, edges ? *edges : none);
  return graph;
}

int max_arity(const Graph& graph) {
  int arity = 0;
  for (int edge = 0; edge < graph.edges.size(); ++edge) {
    arity = std::max(arity, graph.edges[edge].size());
  }
  return arity;
}

Array<int64_t> graph_sizes(const std::vector<const Graph*>& graphs) {
  Array<int64_t> sizes({graphs.size(), size_t{3}});
  int64_t* next = sizes.mutable_data();
  for (const Graph* graph : graphs) {
    for (int size : {graph->num_nodes, graph->edges.size(), max_arity(*graph)}) *next++ = size;
  }
  return sizes;
}

std::array<std::vector<std::string>, 3> words_in_use(const std::vector<const Graph*>& graphs) {
  std::array<std::vector<std::string>, 3> words;
  std::array<NameIndex, 3> indices;
  for (const Graph* graph : graphs) {
    for (int kind : {0, 1}) {
      Scratch<char> is_used(graph->label_names.size(), false);
      for (int label : kind == 0 ? graph->node_labels : graph->edge_labels) is_used[label] = true;
      for (int label = 0; label < size_of(graph->label_names); ++label) {
        if (is_used[label]) indices[kind].intern(graph->label_names[label], words[kind]);
      }
    }
    for (const std::string& name : graph->role_names) indices[2].intern(name, words[2]);
  }
  return words;
}

// Pickles hold plain Python values, so they open on any platform and in later versions.
// Edges with roles stand where format 1 does not look, so that it refuses them and drops nothing.
py::tuple get_state(const Graph& graph) {
  const Names nodes = names_of(graph, graph.node_labels),
              edges = names_of(graph, graph.edge_labels);
  if (graph.roles.empty()) return py::make_tuple(graph.num_nodes, edges_of(graph), nodes, edges);
  py::list roles;
  const py::list names = py::cast(graph.role_names);
  for (int role : graph.roles) roles.append(names[role]);
  return py::make_tuple(graph.num_nodes, py::none(), nodes, edges, edges_of(graph), roles);
}

Graph set_state(const py::tuple& state) {
  const bool has_roles = state.size() > 4;
  const py::object built =
      graph_from_edges(py::object(state[has_roles ? 4 : 1]), state[0].cast<int>(),
                       has_roles ? py::object(state[5]) : py::none());
  if (built.is_none()) throw InputError("the pickle does not hold a hypergraph");
  return with_labels(built[py::int_(0)].cast<Graph>(), state[2].cast<Names>(),
                     state[3].cast<Names>());
}

}  // namespace

bool read_plain_edges(py::handle edges, Graph& graph) {
  Lists raw;
  if (!PyList_CheckExact(edges.ptr()) || !read_members(edges.ptr(), raw)) return false;
  if (raw.items.empty()) return false;
  const auto [lowest, highest] = extremes(raw.items);
  const auto ids = renumber(raw.items, lowest, highest);
  const int num_nodes = ids ? size_of(*ids) : highest + 1;
  // Two lists could be an index, two values a matrix and -1 padding.
  const bool may_be_index = raw.size() == 2 && raw[0].size() == raw[1].size() && raw[0].size() > 2;
  if (may_be_index || num_nodes == 2 || lowest == -1) return false;
  graph = Graph(num_nodes, std::move(raw));
  return true;
}

void bind_graph(py::module_& module) {
  py::class_<Graph>(module, "Graph")
      .def_readonly("num_nodes", &Graph::num_nodes)
      .def_property_readonly("num_edges", [](const Graph& g) { return g.edges.size(); })
      .def_property_readonly("max_arity", max_arity)
      .def_property_readonly("is_labelled", [](const Graph& g) { return !g.label_names.empty(); })
      .def("edges", edges_of)
      .def("node_labels", [](const Graph& g) { return names_of(g, g.node_labels); })
      .def("edge_labels", [](const Graph& g) { return names_of(g, g.edge_labels); })
      .def_readonly("role_names", &Graph::role_names)
      .def("roles", [](const Graph& g) { return g.roles; })
      .def("with_labels", with_labels)
      .def("part", part_of)
      .def(py::pickle(&get_state, &set_state));
  module.def("graph_from_edges", graph_from_edges, py::arg("edges"), py::arg("num_nodes"),
             py::arg("roles") = py::none());
  module.def("graph_from_plain_edges", [](py::handle edges) {
    Graph graph;
    return read_plain_edges(edges, graph) ? std::optional(std::move(graph)) : std::nullopt;
  });
  module.def("graph_sizes", graph_sizes);
  module.def("words_in_use", words_in_use);
  module.def("graphs_from_arrays", graphs_from_arrays);
}

}  // namespace isalhg
