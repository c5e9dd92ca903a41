#include "tracker/rows.hpp"

#include <algorithm>
#include <string>
#include <string_view>
#include <unordered_map>

#include "language/errors.hpp"

namespace isalhg {
namespace {

bool continues(const Row& row, const int64_t* ids, int length) {
  return size_of(row.ids) <= length && std::equal(row.ids.begin(), row.ids.end(), ids);
}

std::string_view bytes_of(const int64_t* ids, int length) {
  return {reinterpret_cast<const char*>(ids), length * sizeof(int64_t)};
}

std::vector<Row> parents_of(IdMatrix ids, const std::vector<Row>& rows) {
  std::vector<Row> parents(ids.rows);
  const int known = rows.empty() ? 0 : size_of(rows[0].ids);
  if (known == 0 || known > ids.length) return parents;
  std::unordered_map<std::string_view, const Row*> by_ids;
  for (const Row& row : rows) by_ids.emplace(bytes_of(row.ids.data(), size_of(row.ids)), &row);
  for (int index = 0; index < ids.rows; ++index) {
    const auto found = by_ids.find(bytes_of(ids[index], known));
    if (found != by_ids.end()) parents[index] = *found->second;
  }
  return parents;
}

}  // namespace

void Trails::leave(int pointer, int node) {
  if (node >= size_of(marks_)) marks_.resize(node + 1);
  Mark& mark = marks_[node];
  if (pointer == 1) {
    num_passed_ += !mark.passed;
    mark.passed = true;
    ++pivot_moves_;
  } else if (pointer <= kMostPointers) {
    if (mark.pivot_moves != pivot_moves_) mark.pointers = 0;
    mark.pivot_moves = pivot_moves_;
    mark.pointers |= uint64_t{1} << (pointer - 1);
  }
}

void Row::feed(const Pieces& pieces, int64_t id) {
  if (id < 0 || id >= size_of(pieces.by_id)) {
    throw InputError("the id " + std::to_string(id) + " is outside the vocabulary of " +
                     std::to_string(pieces.by_id.size()) + " ids");
  }
  ids.push_back(id);
  ended |= id == pieces.end_id;
  if (ended) return;
  for (Instruction instruction : pieces.by_id[id]) {
    // Besides a move, only `.` takes pointer 1 off its node.
    const int pointer = is_move(instruction) ? instruction.i : 1;
    const int node = graph.machine().pointer(pointer);
    graph.run(instruction);
    if (graph.machine().pointer(pointer) != node) trails.leave(pointer, node);
  }
}

void follow(const Pieces& pieces, IdMatrix ids, std::vector<Row>& rows) {
  bool in_place = size_of(rows) == ids.rows;
  for (int index = 0; in_place && index < ids.rows; ++index) {
    in_place = continues(rows[index], ids[index], ids.length);
  }
  if (!in_place) rows = parents_of(ids, rows);
  for (int index = 0; index < ids.rows; ++index) {
    Row& row = rows[index];
    const int known = size_of(row.ids);
    if (known < ids.length) row.is_prompt = known == 0 || known + 1 < ids.length;
    for (int at = known; at < ids.length; ++at) row.feed(pieces, ids[index][at]);
  }
}

}  // namespace isalhg
