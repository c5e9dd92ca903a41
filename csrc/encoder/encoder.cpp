#include "encoder/encoder.hpp"

#include <algorithm>
#include <tuple>

#include "encoder/lexmin.hpp"

namespace isalhg {
namespace {

void put_in_order(std::vector<Encoding>& parts, Random* random) {
  if (random) return random->shuffle(parts);
  std::sort(parts.begin(), parts.end(), [](const Encoding& a, const Encoding& b) {
    const size_t in_a = a.node_order.size(), in_b = b.node_order.size();
    return in_a != in_b ? in_a > in_b : a.text < b.text;
  });
}

Encoding join(std::vector<Encoding>& parts) {
  Encoding whole = std::move(parts[0]);
  for (auto part = parts.begin() + 1; part != parts.end(); ++part) {
    append_instruction(whole.text, {Op::kComponent}, {});
    if (!part->text.empty()) (whole.text += ' ') += part->text;
    whole.node_order.insert(whole.node_order.end(), part->node_order.begin(),
                            part->node_order.end());
  }
  return whole;
}

std::vector<int> nodes_by_rank(const Graph& graph, Interrupt& interrupt) {
  std::vector<int> nodes(graph.num_nodes), edges, local(graph.num_nodes);
  if (nodes.empty()) return nodes;
  std::iota(nodes.begin(), nodes.end(), 0);
  find_distinct_edges(graph, edges);
  Component whole;
  whole.assign(graph, span_of(nodes), span_of(edges), local);
  ColouredGraph levi;
  whole.to_levi(levi);
  Canoniser canoniser(interrupt);
  canoniser.run(levi);
  return {canoniser.order().begin(), canoniser.order().begin() + graph.num_nodes};
}

}  // namespace

Encoding Encoder::encode(const Graph& graph, Scheme scheme, std::optional<uint64_t> seed,
                         int64_t budget, const HeadStart* head) {
  if (scheme == Scheme::kLexmin && !graph.roles.empty()) {
    throw InputError("lexmin takes no roles or directions; use the scheme greedy, sweep or grow");
  }
  if (graph.num_nodes == 0) {
    throw InputError("a hypergraph with no nodes has no string: the empty string is one node");
  }
  find_distinct_edges(graph, distinct_);
  find_components(graph);
  tape_.reset(graph);
  local_.resize(graph.num_nodes);
  Random generator(seed.value_or(0));
  Random* random = seed ? &generator : nullptr;
  Budget work(budget, interrupt);
  std::vector<Encoding> parts;
  std::optional<Encoding> begun;
  for (int part = 0; part < nodes_by_component_.size(); ++part) {
    given_.assign(graph, nodes_by_component_[part], edges_by_component_[part], local_);
    rank(scheme == Scheme::kGreedy || scheme == Scheme::kLexmin, random);
    if (head && part == component_of_[head->created[0]]) {
      begun = finish_component(scheme, *head, edges_by_component_[part]);
    } else {
      parts.push_back(encode_component(scheme, random, work));
    }
    interrupt.tick(100);
  }
  put_in_order(parts, random);
  if (begun) parts.insert(parts.begin(), std::move(*begun));
  Encoding whole = join(parts);
  whole.merged_edges = graph.edges.size() - size_of(distinct_);
  whole.length = tape_.length() + size_of(parts) - 1;
  check_limit(whole.length, kMaxInstructions, "instructions in one string");
  return whole;
}

void Encoder::find_components(const Graph& graph) {
  connected_.reset(graph.num_nodes);
  int count = graph.num_nodes;
  for (int at = 0; at < size_of(distinct_) && count > 1; ++at) {
    const Span members = graph.edges[distinct_[at]];
    for (int k = 1; k < members.size(); ++k) count -= connected_.join(members[0], members[k]);
  }
  component_of_.resize(graph.num_nodes);
  for (int node = 0, next = 0; node < graph.num_nodes; ++node) {
    const int root = connected_.find(node);
    component_of_[node] = root == node ? next++ : component_of_[root];
  }
  nodes_by_component_.fill(count, [&](auto add) {
    for (int node = 0; node < graph.num_nodes; ++node) add(component_of_[node], node);
  });
  edges_by_component_.fill(count, [&](auto add) {
    for (int edge : distinct_) add(component_of_[graph.edges[edge][0]], edge);
  });
}

// Renumbers the component by canonical or random rank, so that the schemes break ties by number.
void Encoder::rank(bool uses_reach, Random* random) {
  const int n = given_.num_nodes(), m = given_.num_edges();
  if (uses_reach) reach_.count(given_, interrupt);
  node_order_.resize(n);
  edge_order_.resize(m);
  if (random) {
    for (auto* order : {&node_order_, &edge_order_}) {
      std::iota(order->begin(), order->end(), 0);
      random->shuffle(*order);
    }
  } else {
    given_.to_levi(levi_);
    canoniser_.run(levi_);
    std::copy_n(canoniser_.order().begin(), n, node_order_.begin());
    for (int at = 0; at < m; ++at) edge_order_[at] = canoniser_.order()[n + at] - n;
  }
  edge_rank_.resize(m);
  for (int at = 0; at < m; ++at) edge_rank_[edge_order_[at]] = at;
  const auto key = [&](int edge) {
    // Unsigned, one-node edges wrap round to the end.
    const unsigned arity = given_.members[edge].size() - 2;
    const Reach& eta = given_.eta[edge];
    return std::tuple(arity, eta[0], eta[1], eta[2], edge_rank_[edge]);
  };
  const auto precedes = [&](int a, int b) { return key(a) < key(b); };
  if (!std::is_sorted(edge_order_.begin(), edge_order_.end(), precedes)) {
    std::sort(edge_order_.begin(), edge_order_.end(), precedes);
  }
  ranked_.renumber(given_, node_order_, edge_order_);
}

Encoding Encoder::encode_component(Scheme scheme, Random* random, Budget& budget) {
  if (scheme == Scheme::kSweep) {
    return take_part(walker_.run(ranked_, first_of_highest_degree(), true));
  }
  if (scheme == Scheme::kGrow) {
    const int start = random ? first_of_mean_degree_or_more() : first_of_highest_degree();
    return take_part(grower_.run(ranked_, start));
  }
  if (scheme == Scheme::kLexmin && !random) {
    return take_part(Lexmin(ranked_, canoniser_, tape_, budget).run(ranked_orbits()));
  }
  return take_part(walker_.run(ranked_, random ? 0 : ranked_.first_start(), false));
}

// `head` has the graph's numbers, and `edges` are the component's among those.
Encoding Encoder::finish_component(Scheme scheme, HeadStart head, Span edges) {
  for (int node = 0; node < ranked_.num_nodes(); ++node) local_[ranked_.graph_nodes[node]] = node;
  for (auto* nodes : {&head.created, &head.ring, &head.pointers}) {
    for (int& node : *nodes) node = local_[node];
  }
  for (int at = 0; at < edges.size(); ++at) edge_rank_[edge_order_[at]] = at;
  for (int& edge : head.edges) edge = edge_rank_[edges.place_of(edge)];
  if (scheme == Scheme::kGrow) return take_part(grower_.run(ranked_, head));
  return take_part(walker_.run(ranked_, head, scheme == Scheme::kSweep));
}

Encoding Encoder::take_part(std::vector<int> created) {
  for (int& node : created) node = ranked_.graph_nodes[node];
  return {tape_.take(), std::move(created)};
}

std::vector<int> Encoder::ranked_orbits() {
  std::vector<int> orbits;
  orbits.reserve(levi_.size());
  for (int node : node_order_) orbits.push_back(canoniser_.orbit(node));
  for (int edge : edge_order_) orbits.push_back(canoniser_.orbit(given_.num_nodes() + edge));
  return orbits;
}

int Encoder::first_of_highest_degree() const {
  int start = 0;
  for (int node = 1; node < ranked_.num_nodes(); ++node) {
    if (ranked_.incident[node].size() > ranked_.incident[start].size()) start = node;
  }
  return start;
}

int Encoder::first_of_mean_degree_or_more() const {
  const int64_t nodes = ranked_.num_nodes();
  int start = 0;
  while (nodes * ranked_.incident[start].size() < size_of(ranked_.incident.items)) ++start;
  return start;
}

std::optional<std::vector<int>> find_isomorphism(const Graph& a, const Graph& b,
                                                 Interrupt& interrupt) {
  if (a.num_nodes != b.num_nodes) return std::nullopt;
  const std::vector<int> from = nodes_by_rank(a, interrupt), to = nodes_by_rank(b, interrupt);
  std::vector<int> image(a.num_nodes);
  for (int rank = 0; rank < a.num_nodes; ++rank) image[from[rank]] = to[rank];
  if (!maps_onto(a, b, image)) return std::nullopt;
  return image;
}

}  // namespace isalhg
