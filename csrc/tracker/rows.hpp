// One machine for each row of a batch of ids, kept from call to call.
#pragma once

#include <cstdint>
#include <vector>

#include "tracker/draft.hpp"
#include "tracker/pieces.hpp"

namespace isalhg {

// The first `length` columns of a row-major matrix.
struct IdMatrix {
  const int64_t* data;
  int rows, length;
  int64_t stride;

  const int64_t* operator[](int row) const { return data + row * stride; }
};

struct Row {
  void feed(const Pieces& pieces, int64_t id);
  bool has_passed(int node) const { return node < size_of(passed) && passed[node]; }

  std::vector<int64_t> ids;
  Draft draft;
  std::vector<char> passed;  // The nodes that pointer 1 has left.
  int num_passed = 0;
  bool ended = false;
  bool is_prompt = true;  // Unless it is an earlier row with one more id.
  bool hurried = false;   // The length limit has forbidden an id.
};

// Makes `rows` match `ids`. A row that continues any earlier row, as a beam does, starts from that
// row's machine; the others are run from the start. So earlier calls change only the speed.
void follow(const Pieces& pieces, IdMatrix ids, std::vector<Row>& rows);

}  // namespace isalhg
