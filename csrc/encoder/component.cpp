#include "encoder/component.hpp"

#include <algorithm>
#include <utility>

#include "language/scratch.hpp"

namespace isalhg {
namespace {

template <class T>
void gather(std::vector<T>& into, const std::vector<T>& from, const std::vector<int>& order) {
  into.resize(order.size());
  for (size_t at = 0; at < order.size(); ++at) into[at] = from[order[at]];
}

}  // namespace

void Component::assign(const Graph& graph, Span nodes, Span edges, std::vector<int>& local) {
  graph_nodes.assign(nodes.begin(), nodes.end());
  node_labels.resize(nodes.size());
  for (int at = 0; at < nodes.size(); ++at) {
    local[nodes[at]] = at;
    node_labels[at] = graph.node_label(nodes[at]);
  }
  if (nodes.size() == graph.num_nodes && edges.size() == graph.edges.size()) {
    members = graph.edges;
    roles = graph.roles;
  } else {
    members.clear();
    roles.clear();
    for (int edge : edges) {
      for (int node : graph.edges[edge]) members.items.push_back(local[node]);
      members.close();
      for (int role : graph.roles_of(edge)) roles.push_back(role);
    }
  }
  edge_labels.resize(edges.size());
  max_arity = 0;
  for (int at = 0; at < edges.size(); ++at) {
    edge_labels[at] = graph.edge_label(edges[at]);
    max_arity = std::max(max_arity, members[at].size());
  }
  incident.clear();
  xi.assign(num_nodes(), {});
  eta.assign(num_edges(), {});
}

void Component::renumber(const Component& other, const std::vector<int>& node_order,
                         const std::vector<int>& edge_order) {
  gather(graph_nodes, other.graph_nodes, node_order);
  gather(node_labels, other.node_labels, node_order);
  gather(xi, other.xi, node_order);
  gather(edge_labels, other.edge_labels, edge_order);
  gather(eta, other.eta, edge_order);
  // Filling both sides through each other leaves every list sorted.
  max_arity = other.max_arity;
  Scratch<int> new_edge(edge_order.size());
  for (int edge = 0; edge < size_of(edge_order); ++edge) new_edge[edge_order[edge]] = edge;
  members.fill(size_of(edge_order), [&](auto add) {
    for (int node = 0; node < num_nodes(); ++node) {
      for (int edge : other.incident[node_order[node]]) add(new_edge[edge], node);
    }
  });
  incident.transpose(members, num_nodes());
  roles.clear();
  for (int edge = 0; edge < num_edges() && !other.roles.empty(); ++edge) {
    for (int node : members[edge]) roles.push_back(other.role(edge_order[edge], node_order[node]));
  }
}

void Component::sort_by_role(int edge, std::vector<int>& nodes) const {
  if (roles.empty()) return;
  const auto key = [&](int node) { return std::pair(role(edge, node), node); };
  std::sort(nodes.begin(), nodes.end(), [&](int a, int b) { return key(a) < key(b); });
}

void Component::to_levi(ColouredGraph& levi) const {
  levi.colours = node_labels;
  const int past_nodes = *std::max_element(node_labels.begin(), node_labels.end()) + 1;
  for (int label : edge_labels) levi.colours.push_back(past_nodes + label);
  if (!roles.empty()) return link_through_roles(levi);
  Lists& lists = levi.neighbours;
  lists = incident;
  for (int& edge : lists.items) edge += num_nodes();
  const int base = size_of(lists.items);
  lists.items.insert(lists.items.end(), members.items.begin(), members.items.end());
  for (int edge = 1; edge <= num_edges(); ++edge) {
    lists.offsets.push_back(base + members.offsets[edge]);
  }
}

// An edge's members with one role hang on a vertex of that role's colour, which hangs on the edge.
// The component's least role needs none, so a directed edge costs one more vertex.
void Component::link_through_roles(ColouredGraph& levi) const {
  const int least = *std::min_element(roles.begin(), roles.end());
  const int past_edges = *std::max_element(levi.colours.begin(), levi.colours.end()) + 1;
  std::vector<std::pair<int, int>> links, by_role;
  links.reserve(2 * roles.size());
  for (int edge = 0; edge < num_edges(); ++edge) {
    by_role.clear();
    for (int at = members.offsets[edge]; at < members.offsets[edge + 1]; ++at) {
      by_role.emplace_back(roles[at], members.items[at]);
    }
    std::sort(by_role.begin(), by_role.end());
    int holder = num_nodes() + edge, held = least;
    for (auto [role, node] : by_role) {
      if (std::exchange(held, role) != role) {
        links.emplace_back(num_nodes() + edge, holder = levi.size());
        levi.colours.push_back(past_edges + role);
      }
      links.emplace_back(holder, node);
    }
  }
  levi.neighbours.fill(levi.size(), [&](auto add) {
    for (auto [a, b] : links) add(a, b), add(b, a);
  });
}

}  // namespace isalhg
