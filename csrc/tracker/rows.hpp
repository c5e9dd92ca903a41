// One machine for each row of a batch of ids, kept from call to call.
#pragma once

#include <cstdint>
#include <vector>

#include "tracker/partial_graph.hpp"
#include "tracker/pieces.hpp"

namespace isalhg {

// The first `length` columns of a row-major matrix.
struct IdMatrix {
  const int64_t* data;
  int rows, length;
  int64_t stride;

  const int64_t* operator[](int row) const { return data + row * stride; }
};

// Where the pointers have been. Encoders take the cheapest edge first, so a node that a pointer
// went past is unlikely to have a waiting edge.
class Trails {
 public:
  // `pointer` has just left `node`.
  void leave(int pointer, int node);

  int num_passed() const { return num_passed_; }
  bool pivot_has_passed(int node) const { return node < size_of(marks_) && marks_[node].passed; }
  // Whether `pointer` has left `node` since pointer 1 last moved.
  bool has_just_left(int pointer, int node) const {
    return pointer <= kMostPointers && node < size_of(marks_) &&
           marks_[node].pivot_moves == pivot_moves_ && (marks_[node].pointers >> (pointer - 1) & 1);
  }

 private:
  static constexpr int kMostPointers = 64;

  struct Mark {
    uint64_t pointers = 0;
    int pivot_moves = 0;  // `pointers` is stale unless this is current.
    bool passed = false;
  };
  std::vector<Mark> marks_;
  int pivot_moves_ = 0, num_passed_ = 0;
};

struct Row {
  void feed(const Pieces& pieces, int64_t id);

  std::vector<int64_t> ids;
  PartialGraph graph;
  Trails trails;
  bool ended = false;
  bool is_prompt = true;            // Unless it is an earlier row with one more id.
  bool was_steered_to_end = false;  // The length limit has forbidden an id.
};

// Makes `rows` match `ids`. A row that continues any earlier row, as a beam does, starts from that
// row's machine; the others are run from the start. So earlier calls change only the speed.
void follow(const Pieces& pieces, IdMatrix ids, std::vector<Row>& rows);

}  // namespace isalhg
