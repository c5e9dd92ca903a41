#include "encoder/reach.hpp"

#include <algorithm>
#include <utility>

namespace isalhg {
namespace {

constexpr int kSources = 64;

// Without a portable popcount instruction, compilers call a slower library routine.
int count_bits(uint64_t word) {
  word -= word >> 1 & 0x5555555555555555;
  word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
  return static_cast<int>(((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56);
}

}  // namespace

void ReachCounter::count(Component& component, Interrupt& interrupt) {
  const int n = component.num_nodes(), m = component.num_edges();
  seen_.assign(n, 0);
  arriving_.assign(n, 0);
  in_edge_.assign(m, 0);
  // One spare place, as the loops store before they know whether to keep.
  frontier_.resize(n + 1);
  edges_.resize(m + 1);
  for (int first = 0; first < n; first += kSources) interrupt.tick(count_from(component, first));
  for (int edge = 0; edge < m; ++edge) {
    for (int node : component.members[edge]) {
      for (int depth = 0; depth < 3; ++depth)
        component.eta[edge][depth] += component.xi[node][depth];
    }
  }
}

// Distance is symmetric, so a node counts the sources that reach it. Returns the work done.
int64_t ReachCounter::count_from(Component& component, int first_source) {
  int64_t work = 0;
  int nodes = std::min(kSources, component.num_nodes() - first_source);
  for (int bit = 0; bit < nodes; ++bit) {
    frontier_[bit] = first_source + bit;
    seen_[first_source + bit] = uint64_t{1} << bit;
  }
  visited_.assign(frontier_.begin(), frontier_.begin() + nodes);
  for (int depth = 0; depth < 3 && nodes > 0; ++depth) {
    int edges = 0;
    for (int at = 0; at < nodes; ++at) {
      const uint64_t sources = seen_[frontier_[at]];
      for (int edge : component.incident[frontier_[at]]) {
        edges_[edges] = edge;
        edges += in_edge_[edge] == 0;
        in_edge_[edge] |= sources;
      }
    }
    nodes = 0;
    for (int at = 0; at < edges; ++at) {
      const uint64_t sources = std::exchange(in_edge_[edges_[at]], 0);
      const Span members = component.members[edges_[at]];
      work += members.size();
      for (int node : members) {
        const uint64_t fresh = sources & ~seen_[node];
        frontier_[nodes] = node;
        nodes += (arriving_[node] == 0) & (fresh != 0);
        arriving_[node] |= fresh;
      }
    }
    for (int at = 0; at < nodes; ++at) {
      const int node = frontier_[at];
      component.xi[node][depth] += count_bits(arriving_[node]);
      seen_[node] |= std::exchange(arriving_[node], 0);
    }
    visited_.insert(visited_.end(), frontier_.begin(), frontier_.begin() + nodes);
  }
  for (int node : visited_) seen_[node] = 0;
  return work;
}

}  // namespace isalhg
