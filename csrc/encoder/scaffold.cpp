#include "encoder/scaffold.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "language/machine.hpp"

namespace isalhg {
namespace {

struct Piece {
  std::vector<int> nodes, edges;  // Ascending.
};

// The smaller of two draws, since most prompts are a small part of what they should become.
int random_size(int most, Random& random) {
  const int first = random.below(most);
  return 1 + std::min(first, random.below(most));
}

// The component of `start`, edge by edge. Each edge adds a node, and touches an earlier edge.
std::vector<int> random_growth(const Graph& graph, const Lists& incident, int start,
                               Random& random) {
  std::vector<char> is_placed(graph.num_nodes);
  std::vector<int> order, frontier;
  const auto place = [&](int node) {
    if (std::exchange(is_placed[node], true)) return false;
    frontier.insert(frontier.end(), incident[node].begin(), incident[node].end());
    return true;
  };
  std::vector<char> is_seen(graph.edges.size());
  for (place(start); !frontier.empty();) {
    std::swap(frontier[random.below(size_of(frontier))], frontier.back());
    const int edge = frontier.back();
    frontier.pop_back();
    if (std::exchange(is_seen[edge], true)) continue;
    bool adds_node = false;
    for (int node : graph.edges[edge]) adds_node |= place(node);
    if (adds_node) order.push_back(edge);
  }
  return order;
}

// Most pieces have all the edges among their nodes, as a ring of atoms has. The others lack some,
// as the first half of a string does.
Piece random_piece(const Graph& graph, int start, Random& random) {
  constexpr int kOneInSoManyLacksEdges = 5;
  Lists incident;
  incident.transpose(graph.edges, graph.num_nodes);
  std::vector<int> growth = random_growth(graph, incident, start, random);
  growth.resize(random_size(size_of(growth), random) - 1);
  std::vector<char> has_node(graph.num_nodes), has_edge(graph.edges.size());
  has_node[start] = true;
  for (int edge : growth) {
    has_edge[edge] = true;
    for (int node : graph.edges[edge]) has_node[node] = true;
  }
  Piece piece;
  for (int node = 0; node < graph.num_nodes; ++node) {
    if (has_node[node]) piece.nodes.push_back(node);
  }
  const bool is_whole = random.below(kOneInSoManyLacksEdges) > 0;
  for (int edge = 0; edge < graph.edges.size(); ++edge) {
    const Span members = graph.edges[edge];
    const bool fits =
        std::all_of(members.begin(), members.end(), [&](int v) { return has_node[v]; });
    if (has_edge[edge] || (fits && (is_whole || random.below(2)))) piece.edges.push_back(edge);
  }
  return piece;
}

HeadStart head_start(const Piece& piece, const Encoding& written) {
  const Machine machine = execute(parse(written.text));
  HeadStart start;
  start.edges = piece.edges;
  for (int node : written.node_order) start.created.push_back(piece.nodes[node]);
  for (int at = 0, node = machine.pointer(1); at < machine.num_nodes(); ++at) {
    start.ring.push_back(start.created[node]);
    start.pointers.push_back(start.created[machine.pointer(at + 1)]);
    node = machine.next(node);
  }
  return start;
}

}  // namespace

std::string encode_with_scaffold(Encoder& encoder, const Graph& given, Scheme scheme,
                                 uint64_t seed) {
  Random random(seed);
  std::vector<int> all_nodes(given.num_nodes), distinct, starts;
  std::iota(all_nodes.begin(), all_nodes.end(), 0);
  find_distinct_edges(given, distinct);
  const Graph graph = part_of(given, all_nodes, distinct);
  for (int edge = 0; edge < graph.edges.size(); ++edge) {
    const Span members = graph.edges[edge];
    if (members.size() > 1) starts.insert(starts.end(), members.begin(), members.end());
  }
  if (starts.empty()) return encoder.encode(graph, scheme, seed, kDefaultBudget).text;

  const Piece piece = random_piece(graph, starts[random.below(size_of(starts))], random);
  // A user's prompt may be in any scheme.
  const std::array schemes{scheme, scheme, Scheme::kGreedy, Scheme::kSweep, Scheme::kGrow};
  const Encoding head =
      encoder.encode(part_of(graph, piece.nodes, piece.edges),
                     schemes[random.below(size_of(schemes))], seed, kDefaultBudget);
  const HeadStart start = head_start(piece, head);
  const Encoding rest = encoder.encode(graph, scheme, seed, kDefaultBudget, &start);
  std::string text;
  for (const Encoding* part : {&head, &rest}) {
    append_instruction(text, {Op::kWait}, {});
    if (!part->text.empty()) (text += ' ') += part->text;
  }
  return text;
}

}  // namespace isalhg
