#include "canonical/canoniser.hpp"

#include <algorithm>

#include "canonical/search.hpp"

namespace isalhg {

void Canoniser::run(const ColouredGraph& graph) {
  orbits_.reset(graph.size());
  partition_.reset(graph);
  order_ = partition_.order();
  if (partition_.is_discrete()) return;
  find_pieces(graph);
  if (pieces_[0].size() < graph.size()) {
    order_by_pieces();
  } else if (!order_by_twin_classes(graph)) {
    order_ = search_canonical_order(graph, partition_, orbits_, interrupt_);
  }
}

// Edges between two cells that are joined completely say nothing about which vertex is which.
// Pieces are the components of the undecided vertices under all other edges.
void Canoniser::find_pieces(const ColouredGraph& graph) {
  const int n = graph.size();
  const auto undecided = [&](int v) { return partition_.cell_size(partition_.cell_of(v)) > 1; };
  auto& in_cell = scratch_;
  in_cell.assign(n, 0);
  connected_.reset(n);
  informative_.clear();
  for (int vertex = 0; vertex < n; ++vertex) {
    if (undecided(vertex)) {
      const Span neighbours = graph.neighbours[vertex];
      for (int other : neighbours) ++in_cell[partition_.cell_of(other)];
      for (int other : neighbours) {
        const int cell = partition_.cell_of(other);
        if (in_cell[cell] == partition_.cell_size(cell)) continue;
        informative_.items.push_back(other);
        connected_.join(vertex, other);
      }
      for (int other : neighbours) in_cell[partition_.cell_of(other)] = 0;
    }
    informative_.close();
  }
  auto& piece_of_root = scratch_;
  int count = 0;
  for (int vertex = 0; vertex < n; ++vertex) {
    if (undecided(vertex) && connected_.find(vertex) == vertex) piece_of_root[vertex] = count++;
  }
  pieces_.fill(count, [&](auto add) {
    for (int vertex : partition_.order()) {
      if (undecided(vertex)) add(piece_of_root[connected_.find(vertex)], vertex);
    }
  });
}

// Pieces that share one cell share all their cells, so size and certificate settle their order.
void Canoniser::order_by_pieces() {
  struct Key {
    int first_cell, size, piece;
    Certificate certificate;

    bool operator<(const Key& other) const {
      return std::tie(first_cell, size, certificate) <
             std::tie(other.first_cell, other.size, other.certificate);
    }
  };
  std::vector<Key> keys;
  keys.reserve(pieces_.size());
  for (int piece = 0; piece < pieces_.size(); ++piece) {
    const int first_cell = partition_.cell_of(pieces_[piece][0]);
    keys.push_back({first_cell, pieces_[piece].size(), piece, order_piece(piece)});
  }
  std::sort(keys.begin(), keys.end());
  auto& filled = scratch_;
  filled.assign(order_.size(), 0);
  for (int at = 0; at < size_of(keys); ++at) {
    const Span vertices = pieces_[keys[at].piece];
    const bool repeats = at > 0 && !(keys[at - 1] < keys[at]);
    for (int rank = 0; rank < vertices.size(); ++rank) {
      const int cell = partition_.cell_of(vertices[rank]);
      order_[cell + filled[cell]++] = vertices[rank];
      if (repeats) orbits_.join(vertices[rank], pieces_[keys[at - 1].piece][rank]);
    }
  }
}

// Puts the piece's vertices into canonical order.
Certificate Canoniser::order_piece(int piece) {
  const Span span = pieces_[piece];
  const auto share_cell = [&](int a, int b) {
    return partition_.cell_of(a) == partition_.cell_of(b);
  };
  // With one vertex a cell, the cells fix both the order and the edges.
  if (std::adjacent_find(span.begin(), span.end(), share_cell) == span.end()) return {};

  const std::vector<int> vertices(span.begin(), span.end());
  auto& local = scratch_;
  for (int at = 0; at < span.size(); ++at) local[vertices[at]] = at;
  part_.neighbours.clear();
  part_.colours.clear();
  for (int vertex : vertices) {
    for (int other : informative_[vertex]) part_.neighbours.items.push_back(local[other]);
    part_.neighbours.close();
    part_.colours.push_back(partition_.cell_of(vertex));
  }
  Canoniser& inner = run_on_part();
  for (int at = 0; at < span.size(); ++at) {
    pieces_.items[pieces_.offsets[piece] + at] = vertices[inner.order()[at]];
    orbits_.join(vertices[at], vertices[inner.orbit(at)]);
  }
  return Certificate(part_, inner.order());
}

// Twins have the same cell and neighbours. False, with nothing done, if there are none.
bool Canoniser::order_by_twin_classes(const ColouredGraph& graph) {
  const int n = graph.size();
  Lists sorted_neighbours;
  sorted_neighbours.transpose(graph.neighbours, n);
  const auto precedes = [&](int a, int b) {
    if (partition_.cell_of(a) != partition_.cell_of(b)) {
      return partition_.cell_of(a) < partition_.cell_of(b);
    }
    return sorted_neighbours[a] < sorted_neighbours[b];
  };
  std::vector<int> vertices = order_, class_of(n);
  std::sort(vertices.begin(), vertices.end(), precedes);
  Lists classes;
  for (int at = 0; at < n; ++at) {
    class_of[vertices[at]] = classes.size();
    classes.items.push_back(vertices[at]);
    if (at + 1 == n || precedes(vertices[at], vertices[at + 1])) classes.close();
  }
  if (classes.size() == n) return false;

  part_.neighbours.clear();
  part_.colours.clear();
  for (int twins = 0; twins < classes.size(); ++twins) {
    const int vertex = classes[twins][0];
    for (int other : graph.neighbours[vertex]) {
      if (classes[class_of[other]][0] == other) part_.neighbours.items.push_back(class_of[other]);
    }
    part_.neighbours.close();
    // A class is no larger than its cell, so this orders by cell and then by size.
    part_.colours.push_back(partition_.cell_of(vertex) + classes[twins].size());
  }
  Canoniser& inner = run_on_part();
  order_.clear();
  for (int twins : inner.order()) {
    for (int vertex : classes[twins]) {
      order_.push_back(vertex);
      orbits_.join(vertex, classes[inner.orbit(twins)][0]);
    }
  }
  return true;
}

Canoniser& Canoniser::run_on_part() {
  if (!inner_) inner_ = std::make_unique<Canoniser>(interrupt_);
  inner_->run(part_);
  return *inner_;
}

}  // namespace isalhg
