#include "canonical/partition.hpp"

#include <algorithm>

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
  touched_cells_.clear();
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
    std::sort(touched_cells_.begin(), touched_cells_.end());
    for (int cell : touched_cells_) {
      const int end = cell + size_[cell], first_touched = end - touched_[cell];
      wanted = wanted && split_by_count(cell, observer);
      for (int p = first_touched; p < end; ++p) count_[order_[p]] = 0;
      touched_[cell] = 0;
    }
    touched_cells_.clear();
  }
  queue_.clear();
  return wanted;
}

void Partition::count_neighbours(int splitter) {
  int64_t work = 1;
  for (int vertex : members(splitter)) {
    const Span neighbours = graph_->neighbours[vertex];
    work += neighbours.size();
    for (int neighbour : neighbours) {
      const int cell = cell_of_[neighbour];
      if (size_[cell] == 1 || count_[neighbour]++ > 0) continue;
      if (touched_[cell]++ == 0) touched_cells_.push_back(cell);
      move_to(neighbour, cell + size_[cell] - touched_[cell]);
    }
  }
  interrupt_.tick(work);
}

// Costs time only for the touched members: the others stay in front and keep the cell's name.
bool Partition::split_by_count(int cell, SplitObserver* observer) {
  const int end = cell + size_[cell], first_touched = end - touched_[cell];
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

void Partition::sort_by_count(int first, int last, int lowest, int highest) {
  unsorted_.assign(order_.begin() + first, order_.begin() + last);
  buckets_.assign(highest - lowest + 2, 0);
  for (int vertex : unsorted_) ++buckets_[count_[vertex] - lowest + 1];
  std::partial_sum(buckets_.begin(), buckets_.end(), buckets_.begin());
  for (int vertex : unsorted_) {
    position_[vertex] = first + buckets_[count_[vertex] - lowest]++;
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
