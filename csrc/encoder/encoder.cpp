#include "encoder/encoder.hpp"

#include <algorithm>
#include <utility>

#include "language/scratch.hpp"
#include "language/sorting.hpp"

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

bool holds(Span sorted, int item) { return std::binary_search(sorted.begin(), sorted.end(), item); }

// A quick test that it is connected and has no duplicate edges. False if it cannot tell.
bool is_small_and_whole(const Graph& graph) {
  constexpr int kMaxNodes = 64, kMaxEdges = 128, kSlotBits = 10, kSlots = 1 << kSlotBits;
  const int m = graph.edges.size();
  if (graph.num_nodes > kMaxNodes || m > kMaxEdges) return false;
  uint64_t sets[kMaxEdges + 1];
  uint8_t slots[kSlots] = {};
  for (int edge = 1; edge <= m; ++edge) {
    uint64_t set = 0;
    for (int node : graph.edges[edge - 1]) set |= uint64_t{1} << node;
    int slot = static_cast<int>(set * 0x9E3779B97F4A7C15 >> (64 - kSlotBits));
    for (; slots[slot] != 0; slot = (slot + 1) % kSlots) {
      if (sets[slots[slot]] == set) return false;
    }
    sets[slots[slot] = static_cast<uint8_t>(edge)] = set;
  }
  const uint64_t everyone = ~uint64_t{0} >> (64 - graph.num_nodes);
  for (uint64_t reached = 1, before = 0; reached != everyone;) {
    if (std::exchange(before, reached) == reached) return false;
    for (int edge = 1; edge <= m; ++edge)
      reached |= sets[edge] & -uint64_t{(sets[edge] & reached) != 0};
  }
  return true;
}

std::vector<int> nodes_by_rank(const Graph& graph, Interrupt& interrupt) {
  std::vector<int> nodes(graph.num_nodes), edges, local(graph.num_nodes);
  if (nodes.empty()) return nodes;
  std::iota(nodes.begin(), nodes.end(), 0);
  find_distinct_edges(graph, edges);
  Component whole;
  whole.assign(graph, span_of(nodes), span_of(edges), local);
  whole.list_incident_edges();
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
  if (is_small_and_whole(graph)) {
    take_whole(graph);
  } else {
    find_distinct_edges(graph, distinct_);
    find_components(graph);
  }
  tape_.reset(graph);
  local_.resize(graph.num_nodes);
  Random generator(seed.value_or(0));
  Random* random = seed ? &generator : nullptr;
  Budget work(budget, interrupt);
  std::vector<Encoding>& parts = parts_;
  parts.clear();
  std::optional<Encoding> begun;
  for (int part = 0; part < nodes_by_component_.size(); ++part) {
    given_.assign(graph, nodes_by_component_[part], edges_by_component_[part], local_);
    rank(scheme == Scheme::kGreedy || scheme == Scheme::kLexmin, random);
    if (head && holds(nodes_by_component_[part], head->created[0])) {
      begun = finish_component(scheme, *head, edges_by_component_[part]);
    } else {
      parts.push_back(encode_component(scheme, random, work));
    }
    interrupt.tick(100);
  }
  put_in_order(parts, random);
  if (begun) parts.insert(parts.begin(), std::move(*begun));
  Encoding whole = join(parts);
  whole.merged_edges = graph.edges.size() - size_of(edges_by_component_.items);
  whole.length = tape_.length() + size_of(parts) - 1;
  check_limit(whole.length, kMaxInstructions, "instructions in one string");
  return whole;
}

void Encoder::take_whole(const Graph& graph) {
  const auto list_all = [](Lists& lists, int count) {
    lists.clear();
    lists.items.resize(count);
    std::iota(lists.items.begin(), lists.items.end(), 0);
    lists.close();
  };
  list_all(nodes_by_component_, graph.num_nodes);
  list_all(edges_by_component_, graph.edges.size());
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

// Orders the nodes and edges by canonical or random rank, by which the schemes break their ties.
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
  } else if (is_rigid_ = refines_apart(); !is_rigid_) {
    given_.list_incident_edges();
    given_.to_levi(levi_);
    canoniser_.run(levi_);
    std::copy_n(canoniser_.order().begin(), n, node_order_.begin());
    for (int at = 0; at < m; ++at) edge_order_[at] = canoniser_.order()[n + at] - n;
  }
  sort_edges();
}

bool Encoder::refines_apart() {
  const int larger_side = std::max(given_.num_nodes(), given_.num_edges());
  return larger_side <= SmallRefiner::kMaxSide && given_.roles.empty() &&
         refiner_.run(given_.members, given_.node_labels, given_.edge_labels, node_order_,
                      edge_order_);
}

// By arity and eta. Ties keep their order.
void Encoder::sort_edges() {
  const auto key = [&](int edge) {
    // Unsigned, one-node edges wrap round to the end.
    return std::pair<unsigned, const Reach&>(given_.members[edge].size() - 2, given_.eta[edge]);
  };
  constexpr int kBits = 12, kMost = (1 << kBits) - 1;
  const int m = given_.num_edges();
  if (m > kMost || int64_t{given_.max_arity} * given_.num_nodes() > kMost) {
    const auto precedes = [&](int a, int b) { return key(a) < key(b); };
    if (!std::is_sorted(edge_order_.begin(), edge_order_.end(), precedes)) {
      std::stable_sort(edge_order_.begin(), edge_order_.end(), precedes);
    }
    return;
  }
  Scratch<uint64_t> packed(m);
  Scratch<int> unsorted(m);
  for (int at = 0; at < m; ++at) {
    const auto [arity, eta] = key(unsorted[at] = edge_order_[at]);
    packed[at] = arity & kMost;
    for (uint64_t field : {eta[0], eta[1], eta[2], int64_t{at}}) {
      packed[at] = packed[at] << kBits | field;
    }
  }
  if (!std::is_sorted(packed.data(), packed.data() + m)) sort_few(packed.data(), m);
  for (int at = 0; at < m; ++at) edge_order_[at] = unsorted[packed[at] & kMost];
}

Encoding Encoder::encode_component(Scheme scheme, Random* random, Budget& budget) {
  const bool is_greedy = scheme == Scheme::kGreedy || (scheme == Scheme::kLexmin && random);
  if (is_greedy && SmallWalker::fits(given_)) {
    const auto precedes = [&](int a, int b) { return given_.start_key(a) < given_.start_key(b); };
    const int start = random ? node_order_[0]
                             : *std::max_element(node_order_.begin(), node_order_.end(), precedes);
    interrupt.tick(given_.num_edges() * given_.num_edges());
    return take_part(given_, small_walker_.run(given_, node_order_, edge_order_, start));
  }
  given_.list_incident_edges();
  ranked_.renumber(given_, node_order_, edge_order_);
  if (scheme == Scheme::kSweep) {
    return take_part(ranked_, walker_.run(ranked_, first_of_highest_degree(), true));
  }
  if (scheme == Scheme::kGrow) {
    const int start = random ? first_of_mean_degree_or_more() : first_of_highest_degree();
    return take_part(ranked_, grower_.run(ranked_, start));
  }
  if (scheme == Scheme::kLexmin && !random) {
    return take_part(ranked_, lexmin_.run(ranked_orbits(), budget));
  }
  return take_part(ranked_, walker_.run(ranked_, random ? 0 : ranked_.first_start(), false));
}

// `head` has the graph's numbers, and `edges` are the component's among those.
Encoding Encoder::finish_component(Scheme scheme, HeadStart head, Span edges) {
  given_.list_incident_edges();
  ranked_.renumber(given_, node_order_, edge_order_);
  edge_rank_.resize(edges.size());
  for (int node = 0; node < ranked_.num_nodes(); ++node) local_[ranked_.graph_nodes[node]] = node;
  for (auto* nodes : {&head.created, &head.ring, &head.pointers}) {
    for (int& node : *nodes) node = local_[node];
  }
  for (int at = 0; at < edges.size(); ++at) edge_rank_[edge_order_[at]] = at;
  for (int& edge : head.edges) edge = edge_rank_[edges.place_of(edge)];
  if (scheme == Scheme::kGrow) return take_part(ranked_, grower_.run(ranked_, head));
  return take_part(ranked_, walker_.run(ranked_, head, scheme == Scheme::kSweep));
}

Encoding Encoder::take_part(const Component& component, std::vector<int> created) {
  for (int& node : created) node = component.graph_nodes[node];
  return {tape_.take(), std::move(created)};
}

// Empty if each is alone in its orbit.
std::vector<int> Encoder::ranked_orbits() {
  std::vector<int> orbits;
  if (is_rigid_) return orbits;
  orbits.reserve(levi_.size());
  for (int node : node_order_) orbits.push_back(canoniser_.orbit(node));
  for (int edge : edge_order_) orbits.push_back(canoniser_.orbit(given_.num_nodes() + edge));
  bool has_symmetry = false;
  for (int vertex = 0; vertex < levi_.size(); ++vertex)
    has_symmetry |= canoniser_.orbit(vertex) != vertex;
  if (!has_symmetry) orbits.clear();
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
