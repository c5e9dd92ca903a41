#include "canonical/partition.hpp"

#include <algorithm>

#include "language/scratch.hpp"
#include "language/sorting.hpp"

namespace isalhg {

void Partition::reset(const ColouredGraph& graph) {
  graph_ = &graph;
  const int n = graph.size();
  const auto& colours = graph.colours;
  order_.resize(n);
  std::iota(order_.begin(), order_.end(), 0);
  if (!std::is_sorted(colours.begin(), colours.end())) {
    std::sort(order_.begin(), order_.end(), [&](int a, int b) { return colours[a] < colours[b]; });
  }
  position_.resize(n);
  cell_of_.resize(n);
  for (auto* zeroed : {&size_, &count_, &touched_}) zeroed->assign(n, 0);
  queued_.assign(n, false);
  queue_.clear();
  for (auto* list : {&touched_cells_, &counted_}) list->resize(n + 1);
  splits_.clear();
  cells_ = 0;
  for (int p = 0, cell = 0; p < n; ++p) {
    if (p == 0 || colours[order_[p]] != colours[order_[p - 1]]) {
      enqueue(cell = p);
      ++cells_;
    }
    position_[order_[p]] = p;
    cell_of_[order_[p]] = cell;
    ++size_[cell];
  }
  refine(nullptr);
}

bool Partition::individualise(int vertex, SplitObserver& observer) {
  const int cell = cell_of_[vertex], last = cell + size_[cell] - 1;
  move_to(vertex, last);
  cut(cell, last);
  enqueue(last);
  return refine(&observer);
}

void Partition::undo(int count) {
  for (; size_of(splits_) > count; splits_.pop_back(), --cells_) {
    const auto [parent, cell] = splits_.back();
    for (int vertex : members(cell)) cell_of_[vertex] = parent;
    size_[parent] += size_[cell];
  }
}

bool Partition::refine(SplitObserver* observer) {
  bool wanted = true;
  for (size_t next = 0; next < queue_.size(); ++next) {
    const int splitter = queue_[next];
    queued_[splitter] = false;
    if (!wanted || is_discrete()) continue;
    count_neighbours(splitter);
    sort_few(touched_cells_.data(), touched_count_);
    for (int at = 0; at < touched_count_; ++at) {
      const int cell = touched_cells_[at];
      wanted = wanted && split_by_count(cell, observer);
      touched_[cell] = 0;
    }
    for (int at = 0; at < counted_count_; ++at) count_[counted_[at]] = 0;
  }
  queue_.clear();
  return wanted;
}

// Both loops store before they know whether to keep, since a branch would be hard to predict.
void Partition::count_neighbours(int splitter) {
  const int *const cell_of = cell_of_.data(), *const size = size_.data();
  int *const count = count_.data(), *const counted = counted_.data();
  int64_t work = 1;
  int vertices = 0, cells = 0;
  for (int vertex : members(splitter)) {
    const Span neighbours = graph_->neighbours[vertex];
    work += neighbours.size();
    for (int neighbour : neighbours) {
      const bool is_undecided = size[cell_of[neighbour]] > 1;
      counted[vertices] = neighbour;
      vertices += is_undecided & (count[neighbour] == 0);
      count[neighbour] += is_undecided;
    }
  }
  for (int vertex : Span{counted, counted + vertices}) {
    const int cell = cell_of[vertex], touched = ++touched_[cell];
    touched_cells_[cells] = cell;
    cells += touched == 1;
    move_to(vertex, cell + size[cell] - touched);
  }
  touched_count_ = cells;
  counted_count_ = vertices;
  interrupt_.tick(work);
}

// Costs time only for the touched members: the others stay in front and keep the cell's name.
bool Partition::split_by_count(int cell, SplitObserver* observer) {
  const int end = cell + size_[cell], first_touched = end - touched_[cell];
  if (first_touched == end - 1) return split_off_last(cell, observer);
  int lowest = count_[order_[first_touched]], highest = lowest;
  for (int p = first_touched + 1; p < end; ++p) {
    lowest = std::min(lowest, count_[order_[p]]);
    highest = std::max(highest, count_[order_[p]]);
  }
  if (lowest != highest)
    sort_by_count(first_touched, end, lowest, highest);
  else if (first_touched == cell)
    return true;

  bool wanted = true;
  for (int p = end - 1; p >= std::max(first_touched, cell + 1); --p) {
    const int count = count_[order_[p]];
    if (count == count_[order_[p - 1]]) continue;
    cut(cell, p);
    if (observer && wanted) wanted = observer->accept(static_cast<uint64_t>(p) << 32 | count);
  }
  // Hopcroft: once a cell has served as a splitter, its largest part is implied by the others.
  int skipped = cell;
  if (!queued_[cell]) {
    for (int part = cell; part < end; part += size_[part]) {
      if (size_[part] > size_[skipped]) skipped = part;
    }
  }
  for (int part = cell; part < end; part += size_[part]) {
    if (part != skipped) enqueue(part);
  }
  return wanted;
}

// `split_by_count` for its most frequent case.
bool Partition::split_off_last(int cell, SplitObserver* observer) {
  const int last = cell + --size_[cell], vertex = order_[last];
  size_[last] = 1;
  cell_of_[vertex] = last;
  splits_.push_back({cell, last});
  ++cells_;
  enqueue(last);
  return !observer || observer->accept(static_cast<uint64_t>(last) << 32 | count_[vertex]);
}

void Partition::sort_by_count(int first, int last, int lowest, int highest) {
  Scratch<int> unsorted(last - first), buckets(highest - lowest + 2, 0);
  for (int p = first; p < last; ++p) {
    ++buckets[count_[unsorted[p - first] = order_[p]] - lowest + 1];
  }
  std::partial_sum(buckets.data(), buckets.data() + highest - lowest + 1, buckets.data());
  for (int vertex : Span{unsorted.data(), unsorted.data() + last - first}) {
    position_[vertex] = first + buckets[count_[vertex] - lowest]++;
    order_[position_[vertex]] = vertex;
  }
}

// The members of `parent` from position `start` on become a cell.
void Partition::cut(int parent, int start) {
  size_[start] = parent + size_[parent] - start;
  size_[parent] = start - parent;
  for (int vertex : members(start)) cell_of_[vertex] = start;
  splits_.push_back({parent, start});
  ++cells_;
}

void Partition::enqueue(int cell) {
  queued_[cell] = true;
  queue_.push_back(cell);
}

void Partition::move_to(int vertex, int position) {
  const int displaced = order_[position];
  order_[position_[displaced] = position_[vertex]] = displaced;
  order_[position_[vertex] = position] = vertex;
}

}  // namespace isalhg
