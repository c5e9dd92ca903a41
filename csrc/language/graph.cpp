#include "language/graph.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <string_view>
#include <utility>

#include "language/errors.hpp"
#include "language/name_index.hpp"
#include "language/roles.hpp"
#include "language/scratch.hpp"

namespace isalhg {
namespace {

// An open-addressing set of a graph's edges, keyed by members, label and roles.
class EdgeSet {
 public:
  static constexpr int kAbsent = -1;

  explicit EdgeSet(const Graph& graph)
      : graph_(graph), bits_(bits_for(graph.edges.size())), slots_(size_t{1} << bits_, kAbsent) {}

  bool insert(int edge) {
    int& found = slot(graph_.edges[edge], graph_.edge_label(edge), graph_.roles_of(edge));
    if (found != kAbsent) return false;
    found = edge;
    return true;
  }

  int& slot(Span members, int label, Span roles) {
    uint64_t hash = label;
    for (Span items : {members, roles}) {
      for (int item : items) hash = (hash + (hash >> 29) + item + 1) * 0x9E3779B97F4A7C15;
    }
    for (size_t at = hash >> (64 - bits_);; at = (at + 1) & ((size_t{1} << bits_) - 1)) {
      const int edge = slots_[at];
      if (edge == kAbsent) return slots_[at];
      if (graph_.edge_label(edge) == label && graph_.edges[edge] == members &&
          graph_.roles_of(edge) == roles) {
        return slots_[at];
      }
    }
  }

 private:
  static int bits_for(size_t edges) {
    // A roomy table spares a small graph the mispredicted branch of each collision.
    const size_t slots = (edges <= 128 ? 8 : 2) * edges;
    int bits = 4;
    while ((size_t{1} << bits) < slots) ++bits;
    return bits;
  }

  const Graph& graph_;
  const int bits_;
  Scratch<int, 1024> slots_;
};

// Sorts the members and moves the distinct ones to the front. Returns how many there are.
int tidy_members(int* first, int* last) {
  const auto order = [&](int a, int b) {
    const int low = std::min(first[a], first[b]);
    first[b] = std::max(first[a], first[b]);
    first[a] = low;
  };
  // Most edges are this small, and are sorted quickest without a branch.
  if (last - first == 2) order(0, 1);
  if (last - first == 3) order(0, 1), order(1, 2), order(0, 1);
  if (std::adjacent_find(first, last, std::greater_equal<>()) != last) {
    std::sort(first, last);
    last = std::unique(first, last);
  }
  check_limit(last - first, kMaxArity, "nodes in one edge");
  return static_cast<int>(last - first);
}

}  // namespace

Graph::Graph(int node_count, Lists raw_edges) : num_nodes(node_count), edges(std::move(raw_edges)) {
  check_limit(num_nodes, kMaxNodes, "nodes");
  int* const items = edges.items.data();
  for (int edge = 0, from = 0; edge < edges.size(); ++edge) {
    int* const first = items + edges.offsets[edge];
    const int to = edges.offsets[edge + 1];
    int* const last =
        first == items + from ? items + to : std::copy(items + from, items + to, first);
    edges.offsets[edge + 1] = edges.offsets[edge] + tidy_members(first, last);
    from = to;
  }
  edges.items.resize(edges.offsets.back());
}

Graph::Graph(int node_count, const Lists& raw_edges, const std::vector<int>& raw_roles,
             std::vector<std::string> names)
    : Graph(node_count, raw_edges) {
  constexpr int kUnset = -1;
  std::vector<int> indices(edges.items.size(), kUnset);
  std::map<int, std::string> several;  // By incidence.
  for (int edge = 0; edge < edges.size(); ++edge) {
    for (int at = raw_edges.offsets[edge]; at < raw_edges.offsets[edge + 1]; ++at) {
      const int incidence = edges.offsets[edge] + edges[edge].place_of(raw_edges.items[at]);
      if (indices[incidence] == kUnset) indices[incidence] = raw_roles[at];
      if (indices[incidence] != raw_roles[at]) {
        (several[incidence] += kRoleSeparator) += names[raw_roles[at]];
      }
    }
  }
  for (const auto& [incidence, further] : several) {
    names.push_back(respell_roles(names[indices[incidence]] + further));
    indices[incidence] = size_of(names) - 1;
  }
  set_roles(std::move(indices), names);
}

void Graph::set_roles(std::vector<int> indices, const std::vector<std::string>& names) {
  std::vector<int> used, renamed(names.size(), -1);
  for (int index : indices) {
    if (std::exchange(renamed[index], 0) < 0) used.push_back(index);
  }
  std::sort(used.begin(), used.end(),
            [&](int a, int b) { return role_precedes(names[a], names[b]); });
  role_names.clear();
  roles.clear();
  if (used.empty() || names[used.back()].empty()) return;
  for (int index : used) {
    if (role_names.empty() || role_names.back() != names[index]) role_names.push_back(names[index]);
    renamed[index] = size_of(role_names) - 1;
  }
  roles = std::move(indices);
  for (int& role : roles) role = renamed[role];
}

void Graph::close_edge() {
  int* const items = edges.items.data();
  const int start = edges.offsets.back();
  edges.items.resize(start + tidy_members(items + start, items + edges.items.size()));
  check_limit(size_of(edges.items), kMaxIncidences, "incidences");
  edges.close();
}

void Graph::set_labels(const std::vector<std::string>& nodes,
                       const std::vector<std::string>& edge_names) {
  NameIndex index;
  std::vector<std::string> names;
  node_labels.clear();
  edge_labels.clear();
  for (const std::string& name : nodes) node_labels.push_back(index.intern(name, names));
  for (const std::string& name : edge_names) edge_labels.push_back(index.intern(name, names));
  name_labels(names);
}

void Graph::name_labels(const std::vector<std::string>& names) {
  const auto name = [&](int label) {
    return label == kNoLabel ? std::string_view() : std::string_view(names[label]);
  };
  Scratch<int> new_labels(names.size() + 1, kNoLabel), used(names.size() + 2);
  int* const renamed = new_labels.data() - kNoLabel;
  int count = 0;
  for (auto* labels : {&node_labels, &edge_labels}) {
    const auto is_none = [&](int label) { return name(label).empty(); };
    if (std::all_of(labels->begin(), labels->end(), is_none)) labels->clear();
    for (int label : *labels) {
      used[count] = label;
      count += std::exchange(renamed[label], 0) == kNoLabel;
    }
  }
  std::sort(used.data(), used.data() + count, [&](int a, int b) {
    // Most names differ in their first byte, which spares a call.
    const std::string_view x = name(a), y = name(b);
    if (x.empty() || y.empty() || x[0] == y[0]) return x < y;
    return static_cast<unsigned char>(x[0]) < static_cast<unsigned char>(y[0]);
  });
  label_names.clear();
  label_names.reserve(count);
  for (int label : Span{used.data(), used.data() + count}) {
    if (label_names.empty() || !name(label).empty()) label_names.emplace_back(name(label));
    renamed[label] = size_of(label_names) - 1;
  }
  for (auto* labels : {&node_labels, &edge_labels}) {
    for (int& label : *labels) label = renamed[label];
  }
}

Graph part_of(const Graph& graph, const std::vector<int>& nodes, const std::vector<int>& edges) {
  const auto require = [](bool holds) {
    if (!holds) throw InputError("the nodes and edges are no part of this hypergraph");
  };
  Graph part;
  std::vector<std::string> node_names, edge_names;
  std::vector<int> roles;
  for (int node : nodes) {
    require(node > (part.num_nodes ? nodes[part.num_nodes - 1] : -1) && node < graph.num_nodes);
    ++part.num_nodes;
    if (!graph.node_labels.empty()) node_names.push_back(graph.label_names[graph.node_label(node)]);
  }
  for (int edge : edges) {
    require(edge >= 0 && edge < graph.edges.size());
    for (int node : graph.edges[edge]) {
      const auto place = std::lower_bound(nodes.begin(), nodes.end(), node);
      require(place != nodes.end() && *place == node);
      part.edges.items.push_back(static_cast<int>(place - nodes.begin()));
    }
    part.close_edge();
    for (int role : graph.roles_of(edge)) roles.push_back(role);
    if (!graph.edge_labels.empty()) edge_names.push_back(graph.label_names[graph.edge_label(edge)]);
  }
  part.set_labels(node_names, edge_names);
  if (!roles.empty()) part.set_roles(std::move(roles), graph.role_names);
  return part;
}

void find_distinct_edges(const Graph& graph, std::vector<int>& distinct) {
  EdgeSet seen(graph);
  distinct.clear();
  distinct.reserve(graph.edges.size());
  for (int edge = 0; edge < graph.edges.size(); ++edge) {
    if (seen.insert(edge)) distinct.push_back(edge);
  }
}

bool has_duplicate_edges(const Graph& graph) {
  EdgeSet seen(graph);
  for (int edge = 0; edge < graph.edges.size(); ++edge) {
    if (!seen.insert(edge)) return true;
  }
  return false;
}

bool maps_onto(const Graph& a, const Graph& b, const std::vector<int>& image) {
  if (a.num_nodes != b.num_nodes || size_of(image) != a.num_nodes ||
      a.label_names != b.label_names || a.node_labels.empty() != b.node_labels.empty() ||
      a.edge_labels.empty() != b.edge_labels.empty() || a.role_names != b.role_names) {
    return false;
  }
  Scratch<char> node_is_hit(b.num_nodes, false), edge_is_hit(b.edges.size(), false);
  for (int node = 0; node < a.num_nodes; ++node) {
    if (std::exchange(node_is_hit[image[node]], true)) return false;
    if (a.node_label(node) != b.node_label(image[node])) return false;
  }
  EdgeSet targets(b);
  int unmatched = 0;
  for (int edge = 0; edge < b.edges.size(); ++edge) unmatched += targets.insert(edge);
  Scratch<int> renamed(a.num_nodes), roles(a.roles.empty() ? 0 : a.num_nodes);
  for (int edge = 0; edge < a.edges.size(); ++edge) {
    int* last = renamed.data();
    for (int node : a.edges[edge]) *last++ = image[node];
    const Span members{renamed.data(), renamed.data() + tidy_members(renamed.data(), last)};
    const Span own_roles = a.roles_of(edge);
    for (int at = 0; at < own_roles.size(); ++at) {
      roles[members.place_of(image[a.edges[edge][at]])] = own_roles[at];
    }
    const int found =
        targets.slot(members, a.edge_label(edge), {roles.data(), roles.data() + own_roles.size()});
    if (found == EdgeSet::kAbsent) return false;
    unmatched -= !std::exchange(edge_is_hit[found], true);
  }
  return unmatched == 0;
}

}  // namespace isalhg
