#include "tracker/state.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace isalhg {
namespace {

constexpr int kLongWalkSteps = 6;
// Incidences that half a step may read, so that a token's cost does not grow with the hypergraph.
constexpr int kWalkBudget = 2048;

}  // namespace

void StateWriter::write(const Pieces& pieces, Row& row, const int64_t* ids, int count) {
  const PartialGraph& graph = row.graph;
  int pivot = -1, num_edges = -1;
  for (int at = 0; at < count; ++at) {
    row.feed(pieces, ids[at]);
    // A label can merge one edge while the same token inserts another, so count insertions too.
    const int edges_now = graph.num_edges() + 2 * graph.machine().insertions().size();
    if (pivot != graph.machine().pointer(1) || num_edges != edges_now) walk_from_pivot(graph);
    pivot = graph.machine().pointer(1);
    num_edges = edges_now;
    write_token(row);
  }
}

void StateWriter::walk_from_pivot(const PartialGraph& graph) {
  neighbours_.reset(graph.machine().num_nodes());
  neighbours_.add(graph.machine().pointer(1), 1);
  step(graph, neighbours_, neighbours_);
  step(graph, neighbours_, short_walk_);
  step(graph, short_walk_, long_walk_);
  for (int steps = 3; steps < kLongWalkSteps; ++steps) step(graph, long_walk_, long_walk_);
}

// From a node to one of its edges, then to one of that edge's members. `to` may be `from`.
void StateWriter::step(const PartialGraph& graph, const SparseVector& from, SparseVector& to) {
  const Lists& edges = graph.machine().insertions();
  on_edges_.reset(edges.size());
  int work = 0;
  for (int node : from.support) {
    if ((work += graph.degree(node)) > kWalkBudget) break;
    const float share = from.values[node] / std::max(graph.degree(node), 1);
    for (int edge : graph.edges_at(node)) on_edges_.add(edge, share);
  }
  to.reset(graph.machine().num_nodes());
  work = 0;
  for (int edge : on_edges_.support) {
    if ((work += edges[edge].size()) > kWalkBudget) break;
    const float share = on_edges_.values[edge] / edges[edge].size();
    for (int node : edges[edge]) to.add(node, share);
  }
}

void StateWriter::write_token(const Row& row) {
  const Machine& machine = row.graph.machine();
  *out_.num_nodes++ = machine.num_nodes();
  *out_.num_edges++ = row.graph.num_edges();
  *out_.num_passed++ = row.trails.num_passed();
  for (int pointer = 1; pointer <= shape_.pointers; ++pointer) {
    *out_.nodes++ = machine.pointer(pointer);
    *out_.degrees++ = row.graph.degree(machine.pointer(pointer));
    write_window(row, pointer, out_.ring + shape_.radius * kNumFeatures);
    out_.ring += shape_.window() * kNumFeatures;
  }
}

void StateWriter::write_window(const Row& row, int pointer, float* centre) const {
  const Machine& machine = row.graph.machine();
  // Square roots flatten large values as a logarithm would, at a fraction of its cost.
  const auto describe = [&](int node, float* features) {
    const int degree = row.graph.degree(node);
    // A walk that has forgotten its start finds each node in proportion to its degree.
    const float scale = static_cast<float>(row.graph.num_incidences()) / std::max(degree, 1);
    features[kInReach] = 1;
    features[kDegree] = std::sqrt(std::min(degree, 64) / 4.0f);
    features[kPassed] = row.trails.pivot_has_passed(node);
    features[kJustLeft] = row.trails.has_just_left(pointer, node);
    features[kUnderPivot] = pointer != 1 && machine.pointer(1) == node;
    for (int other = 2; other <= shape_.pointers; ++other) {
      if (other != pointer && machine.pointer(other) == node) features[kUnderOther] = 1;
    }
    features[kSharesEdge] = neighbours_.at(node) > 0;
    features[kShortWalk] = std::sqrt(std::min(short_walk_.at(node) * scale, 16.0f));
    features[kLongWalk] = std::sqrt(std::min(long_walk_.at(node) * scale, 16.0f));
  };
  // Each node shows once, on its nearer side. As in the encoder, a half circle is a retreat.
  const int behind = std::min(shape_.radius, machine.ring_size() / 2);
  const int ahead = std::min(shape_.radius, (machine.ring_size() - 1) / 2);
  int node = machine.pointer(pointer);
  for (int offset = 0; offset <= ahead; ++offset, node = machine.next(node)) {
    describe(node, centre + offset * kNumFeatures);
  }
  node = machine.previous(machine.pointer(pointer));
  for (int offset = 1; offset <= behind; ++offset, node = machine.previous(node)) {
    describe(node, centre - offset * kNumFeatures);
  }
}

void find_landings(const Pieces& pieces, StateShape shape, float* out) {
  for (const auto& piece : pieces.by_id) {
    std::vector<int> offsets(shape.pointers), moved(shape.pointers);
    const auto land = [&](int kind, int pointer) {
      if (std::abs(offsets[pointer]) > shape.radius) return;
      out[(kind * shape.pointers + pointer) * shape.window() + shape.radius + offsets[pointer]] = 1;
    };
    for (Instruction instruction : piece) {
      if (is_move(instruction) && instruction.i <= shape.pointers) {
        offsets[instruction.i - 1] += instruction.op == Op::kAdvance ? 1 : -1;
        moved[instruction.i - 1] = true;
      } else if (is_insertion(instruction)) {
        for (int pointer = 0; pointer < std::min(instruction.i, shape.pointers); ++pointer) {
          land(0, pointer);
          moved[pointer] = false;
        }
      }
      // New nodes change the ring, so the windows say nothing about later moves.
      if (instruction.op == Op::kGrow || instruction.op == Op::kComponent) break;
    }
    for (int pointer = 0; pointer < shape.pointers; ++pointer) {
      if (moved[pointer]) land(1, pointer);
    }
    out += 2 * shape.pointers * shape.window();
  }
}

}  // namespace isalhg
