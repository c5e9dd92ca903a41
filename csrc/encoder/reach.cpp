#include "encoder/reach.hpp"

#include <algorithm>
#include <utility>

#include "language/bits.hpp"

namespace isalhg {
namespace {

constexpr int kSources = 64;

void count_in_one_word(Component& component) {
  const int n = component.num_nodes();
  const uint64_t everyone = ~uint64_t{0} >> (kSources - n);
  uint64_t within[kSources], further[kSources], common = 0;
  int counted[kSources];
  for (int node = 0; node < n; ++node) {
    within[node] = further[node] = uint64_t{1} << node;
    counted[node] = 1;
  }
  for (int depth = 0; depth < 3 && common != everyone; ++depth) {
    for (int edge = 0; edge < component.num_edges(); ++edge) {
      const Span members = component.members[edge];
      uint64_t reached = 0;
      for (int node : members) reached |= within[node];
      for (int node : members) further[node] |= reached;
    }
    common = everyone;
    for (int node = 0; node < n; ++node) {
      const int count = count_bits(within[node] = further[node]);
      component.xi[node][depth] = count - std::exchange(counted[node], count);
      common &= within[node];
    }
  }
}

}  // namespace

void ReachCounter::count(Component& component, Interrupt& interrupt) {
  if (component.num_nodes() <= kSources) {
    count_in_one_word(component);
  } else {
    count_in_batches(component, interrupt);
  }
  for (int edge = 0; edge < component.num_edges(); ++edge) {
    Reach sum{};
    for (int node : component.members[edge]) {
      for (int depth = 0; depth < 3; ++depth) sum[depth] += component.xi[node][depth];
    }
    component.eta[edge] = sum;
  }
}

void ReachCounter::count_in_batches(Component& component, Interrupt& interrupt) {
  const int n = component.num_nodes(), m = component.num_edges();
  seen_.assign(n, 0);
  arriving_.assign(n, 0);
  in_edge_.assign(m, 0);
  // One spare place, as the loops store before they know whether to keep.
  frontier_.resize(n + 1);
  edges_.resize(m + 1);
  component.list_incident_edges();
  hubs_.find(component, interrupt);
  for (int first = 0; first < n; first += kSources) interrupt.tick(count_from(component, first));
  for (int node = 0; node < n; ++node) {
    Reach& xi = component.xi[node];
    int64_t nearer = 1;
    for (int depth = 0; depth < 3; ++depth) {
      const int64_t within = xi[depth] + hubs_.count_within(node, depth + 1);
      xi[depth] = within - std::exchange(nearer, within);
    }
  }
}

// Distance is symmetric, so a node counts the sources within each distance, but for those that it
// has through a hub. Returns the work done.
int64_t ReachCounter::count_from(Component& component, int first_source) {
  int64_t work = 0;
  int nodes = std::min(kSources, component.num_nodes() - first_source);
  for (int bit = 0; bit < nodes; ++bit) {
    frontier_[bit] = first_source + bit;
    seen_[first_source + bit] = uint64_t{1} << bit;
  }
  visited_.assign(frontier_.begin(), frontier_.begin() + nodes);
  hubs_.set_sources(first_source, nodes);
  for (int depth = 0; depth < 3; ++depth) {
    int edges = 0;
    for (int at = 0; at < nodes; ++at) {
      if (hubs_.is_hub(frontier_[at])) continue;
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
      if (seen_[node] == 0) visited_.push_back(node);
      seen_[node] |= std::exchange(arriving_[node], 0);
    }
    for (int node : visited_) {
      component.xi[node][depth] += count_bits(seen_[node] & ~hubs_.sources_within(node, depth + 1));
    }
  }
  for (int node : visited_) seen_[node] = 0;
  return work;
}

}  // namespace isalhg
