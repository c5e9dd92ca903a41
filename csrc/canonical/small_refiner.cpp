#include "canonical/small_refiner.hpp"

#include <algorithm>
#include <climits>

#include "language/bits.hpp"

namespace isalhg {

bool SmallRefiner::run(const Lists& members, const std::vector<int>& node_labels,
                       const std::vector<int>& edge_labels, std::vector<int>& node_order,
                       std::vector<int>& edge_order) {
  auto& [nodes, edges] = sides_;
  std::fill_n(nodes.neighbours.begin(), node_labels.size(), 0);
  for (int edge = 0; edge < members.size(); ++edge) {
    uint64_t set = 0;
    for (int node : members[edge]) {
      set |= uint64_t{1} << node;
      nodes.neighbours[node] |= uint64_t{1} << edge;
    }
    edges.neighbours[edge] = set;
  }
  queue_size_ = 0;
  start_side(0, node_labels);
  start_side(1, edge_labels);
  for (int next = 0; (nodes.undecided | edges.undecided) != 0; ++next) {
    if (next == queue_size_) return false;
    const int side = queue_[next] / kMaxSide, splitter = queue_[next] % kMaxSide;
    sides_[side].queued &= ~(uint64_t{1} << splitter);
    const Side& other = sides_[!side];
    if (other.undecided == 0) continue;
    const Counts counts = count_neighbours(side, sides_[side].cells[splitter]);
    uint64_t due = 0;
    for (int plane = 0; plane < counts.size; ++plane) {
      for (uint64_t left = other.undecided; left != 0; left &= left - 1) {
        const uint64_t cell = other.cells[lowest_bit(left)], set = cell & counts.planes[plane];
        // Some of the cell, but neither none nor all.
        due |= left & -left & -uint64_t{set - 1 < cell - 1};
      }
    }
    for (; due != 0; due &= due - 1) split(!side, lowest_bit(due), counts);
  }
  for (int at = 0; at < size_of(node_order); ++at) node_order[at] = lowest_bit(nodes.cells[at]);
  for (int at = 0; at < size_of(edge_order); ++at) edge_order[at] = lowest_bit(edges.cells[at]);
  return true;
}

// One cell a label, in ascending order.
void SmallRefiner::start_side(int side, const std::vector<int>& labels) {
  Side& own = sides_[side];
  own.undecided = own.queued = 0;
  for (int start = 0, below = -1; start < size_of(labels);) {
    int label = INT_MAX;
    for (int given : labels) label = std::min(label, given > below ? given : INT_MAX);
    uint64_t cell = 0;
    for (int at = 0; at < size_of(labels); ++at) cell |= uint64_t{labels[at] == label} << at;
    own.cells[start] = cell;
    own.undecided |= uint64_t{(cell & (cell - 1)) != 0} << start;
    own.queued |= uint64_t{1} << start;
    queue_[queue_size_++] = static_cast<uint8_t>(side * kMaxSide + start);
    start += count_bits(cell);
    below = label;
  }
}

SmallRefiner::Counts SmallRefiner::count_neighbours(int side, uint64_t splitter) const {
  Counts counts{};
  for (; splitter != 0; splitter &= splitter - 1) {
    uint64_t carry = sides_[side].neighbours[lowest_bit(splitter)];
    const auto add_to = [&](int plane) { carry &= ~(counts.planes[plane] ^= carry); };
    add_to(0), add_to(1), add_to(2);
    if (carry != 0) add_to(3), add_to(4), add_to(5), add_to(6);
  }
  for (int plane = 0; plane < size_of(counts.planes); ++plane) {
    counts.size = counts.planes[plane] != 0 ? plane + 1 : counts.size;
  }
  return counts;
}

void SmallRefiner::split(int side, int cell, const Counts& counts) {
  Side& own = sides_[side];
  uint64_t buffers[2][kMaxSide + 1], *parts = buffers[0], *finer = buffers[1];
  parts[0] = own.cells[cell];
  int count = 1;
  for (int plane = counts.size - 1; plane >= 0; --plane) {
    int made = 0;
    for (int at = 0; at < count; ++at) {
      made += (finer[made] = parts[at] & ~counts.planes[plane]) != 0;
      made += (finer[made] = parts[at] & counts.planes[plane]) != 0;
    }
    std::swap(parts, finer);
    count = made;
  }
  // As in `Partition`, the first largest part is not queued, unless the cell still was.
  int skipped = cell, largest = own.queued >> cell & 1 ? kMaxSide : 0;
  uint64_t starts = 0;
  own.undecided &= ~(uint64_t{1} << cell);
  for (int at = 0, start = cell; at < count; ++at) {
    const int size = count_bits(own.cells[start] = parts[at]);
    own.undecided |= uint64_t{size > 1} << start;
    starts |= uint64_t{1} << start;
    skipped = size > largest ? start : skipped;
    largest = std::max(largest, size);
    start += size;
  }
  starts &= ~(uint64_t{1} << skipped);
  own.queued |= starts;
  for (; starts != 0; starts &= starts - 1) {
    queue_[queue_size_++] = static_cast<uint8_t>(side * kMaxSide + lowest_bit(starts));
  }
}

}  // namespace isalhg
