#include "tracker/probes.hpp"

#include <algorithm>

namespace isalhg {

int Probes::add(const Instruction* first, const Instruction* last) {
  const auto moves = [](Instruction instruction) { return is_move(instruction); };
  if (first == last || !is_insertion(last[-1]) || !std::all_of(first, last - 1, moves)) return -1;
  const Instruction edge = last[-1];
  std::vector<int> offsets(edge.i);
  for (const Instruction* move = first; move != last - 1; ++move) {
    if (move->i <= edge.i) offsets[move->i - 1] += move->op == Op::kAdvance ? 1 : -1;
  }
  const auto [known, is_new] = numbers_.try_emplace({edge.j > 0, offsets}, size());
  if (!is_new) return known->second;
  probes_.push_back({edge.i, edge.j > 0});
  offsets_.insert(offsets_.end(), offsets.begin(), offsets.end());
  if (size_of(reach_) < edge.i) reach_.resize(edge.i);
  for (int pointer = 0; pointer < edge.i; ++pointer) {
    auto& [least, most] = reach_[pointer];
    least = std::min(least, offsets[pointer]);
    most = std::max(most, offsets[pointer]);
  }
  return known->second;
}

void Probes::check(const PartialGraph& graph, char* passes) {
  const Machine& machine = graph.machine();
  int total = 0;
  for (auto [least, most] : reach_) total += most - least + 1;
  places_.resize(total);
  centres_.clear();
  Place* free = places_.data();
  for (auto [least, most] : reach_) {
    Place* centre = free - least;
    centres_.push_back(centre);
    const int start = machine.pointer(size_of(centres_));
    for (int offset = 0, node = start; offset <= most; ++offset, node = machine.next(node)) {
      centre[offset] = {node, hash_node(node)};
    }
    for (int offset = 0, node = start; offset >= least; --offset, node = machine.previous(node)) {
      centre[offset] = {node, hash_node(node)};
    }
    free = centre + most + 1;
  }
  const Place* const* centres = centres_.data();
  const int* offsets = offsets_.data();
  for (Probe probe : probes_) {
    uint64_t hash = 0;
    bool aliased = false;
    for (int pointer = 0; pointer < probe.pointers; ++pointer) {
      const Place place = centres[pointer][offsets[pointer]];
      hash += place.hash;
      for (int earlier = 0; earlier < pointer; ++earlier) {
        aliased |= centres[earlier][offsets[earlier]].node == place.node;
      }
    }
    const bool duplicate =
        !probe.grows && graph.may_have(hash) && graph.copies(centres[0][offsets[0]].node, hash) > 0;
    *passes++ = !aliased & !duplicate;
    offsets += probe.pointers;
  }
}

}  // namespace isalhg
