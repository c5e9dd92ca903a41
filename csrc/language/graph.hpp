// A hypergraph as the user gave it.
#pragma once

#include <string>
#include <vector>

#include "language/lists.hpp"

namespace isalhg {

struct Graph {
  static constexpr int kNoLabel = -1;

  Graph() = default;
  // The members of an edge may come in any order, with repeats.
  Graph(int node_count, Lists raw_edges);
  // With an index into `names` for each member as given. A repeated member gets all its roles.
  Graph(int node_count, const Lists& raw_edges, const std::vector<int>& raw_roles,
        std::vector<std::string> names);

  int num_nodes = 0;
  Lists edges;  // Each is sorted and not empty.
  // Indices into `label_names`, or empty when no node (or no edge) has a label.
  std::vector<int> node_labels, edge_labels;
  // Sorted, so that comparing indices compares names. The empty name stands for no label.
  std::vector<std::string> label_names;
  // Laid out like `edges.items`: indices into `role_names`, or empty when no member has a role.
  std::vector<int> roles;
  std::vector<std::string> role_names;  // Each spells a set of roles. In `role_precedes` order.

  Span roles_of(int edge) const { return roles.empty() ? Span{} : edges.beside(roles, edge); }
  int node_label(int node) const { return node_labels.empty() ? 0 : node_labels[node]; }
  int edge_label(int edge) const { return edge_labels.empty() ? 0 : edge_labels[edge]; }

  // Ends the edge whose members were just pushed to `edges.items`, in any order, with repeats.
  void close_edge();
  // One name for each node and edge; either list may be empty.
  void set_labels(const std::vector<std::string>& nodes,
                  const std::vector<std::string>& edge_names);
  // Finishes `node_labels` and `edge_labels`, which were filled with kNoLabel and indices into
  // these distinct names. Names may be unused.
  void name_labels(const std::vector<std::string>& names);
  // One index into `names` for each member of each edge, or none at all. Names may be unused.
  void set_roles(std::vector<int> indices, const std::vector<std::string>& names);
};

// These nodes, in ascending order, and these edges among them, with all that they carry.
Graph part_of(const Graph& graph, const std::vector<int>& nodes, const std::vector<int>& edges);

// The first edge of each set of edges with equal members, label and roles.
void find_distinct_edges(const Graph& graph, std::vector<int>& distinct);
bool has_duplicate_edges(const Graph& graph);

// Whether renaming each node v of `a` to image[v] gives `b`. Duplicate edges count once.
bool maps_onto(const Graph& a, const Graph& b, const std::vector<int>& image);

}  // namespace isalhg
