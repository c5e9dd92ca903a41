// A connected part of a hypergraph, without duplicate edges, numbered from 0.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "canonical/coloured_graph.hpp"
#include "language/graph.hpp"

namespace isalhg {

// The paper's xi of a node (how many nodes lie at distance 1, 2 and 3) or eta of an edge (its sum).
using Reach = std::array<int64_t, 3>;

struct Component {
  Lists members;                              // By edge.
  Lists incident;                             // By node, ascending.
  std::vector<int> node_labels, edge_labels;  // All 0 where the graph has none.
  std::vector<int> roles;                     // Laid out like `members`, or empty.
  std::vector<int> graph_nodes;               // Each node's number in the whole graph.
  int max_arity = 0;
  std::vector<Reach> xi, eta;  // Zero for `sweep` and `grow`.

  int num_nodes() const { return size_of(graph_nodes); }
  int num_edges() const { return members.size(); }

  int role(int edge, int node) const {
    return roles[members.offsets[edge] + members[edge].place_of(node)];
  }
  // Ties stay in ascending order.
  void sort_by_role(int edge, std::vector<int>& nodes) const;

  // `local` is scratch space with a place for every node of the graph.
  void assign(const Graph& graph, Span nodes, Span edges, std::vector<int>& local);
  // Fills `incident`, which `assign` leaves out since small components can do without.
  void list_incident_edges() {
    if (incident.size() == 0) incident.transpose(members, num_nodes());
  }
  // A copy of `other` in which node_order[k] is node k and edge_order[k] is edge k.
  void renumber(const Component& other, const std::vector<int>& node_order,
                const std::vector<int>& edge_order);
  // Nodes first, then edges, and then the vertices that stand for roles.
  void to_levi(ColouredGraph& levi) const;

  // The paper starts at the greatest of these.
  std::pair<Reach, int> start_key(int node) const { return {xi[node], node_labels[node]}; }
  int first_start() const {
    int start = 0;
    for (int node = 1; node < num_nodes(); ++node) {
      if (start_key(node) > start_key(start)) start = node;
    }
    return start;
  }

 private:
  void link_through_roles(ColouredGraph& levi) const;
};

}  // namespace isalhg
