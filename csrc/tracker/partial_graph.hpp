// A hypergraph being written: the machine, and the distinct edges at each node.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "language/machine.hpp"

namespace isalhg {

// The hash of a set of nodes is the sum of these. Sets with equal 64-bit hashes count as equal.
inline uint64_t hash_node(int node) {
  uint64_t bits = (static_cast<uint64_t>(node) + 1) * 0x9E3779B97F4A7C15;
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
  return bits ^ (bits >> 31);
}

class PartialGraph {
 public:
  struct Mark {
    Machine::Mark machine;
    bool last_is_duplicate;
  };

  PartialGraph() : incident_(1) {}

  void run(Instruction instruction);
  // As in Machine: a move is undone by the opposite move, all else by `mark` and `undo`.
  void move(int index, bool forward) { machine_.move(index, forward); }
  void mark(Instruction instruction, Mark& mark) const;
  void undo(Instruction instruction, const Mark& mark);

  const Machine& machine() const { return machine_; }
  // The counts are those of the decoded hypergraph, so duplicates are left out.
  int num_edges() const { return num_edges_; }
  int num_incidences() const { return num_incidences_; }
  int degree(int node) const { return size_of(incident_[node]); }
  // Indices into `machine().insertions()`.
  const std::vector<int>& edges_at(int node) const { return incident_[node]; }
  bool last_is_duplicate() const { return last_is_duplicate_; }

  // How many edges have one set of members.
  int copies(int member, uint64_t hash) const {
    const auto& edges = incident_[member];
    const auto is_copy = [&](int edge) { return hashes_[edge] == hash; };
    return static_cast<int>(std::count_if(edges.begin(), edges.end(), is_copy));
  }
  // False, at the cost of one read, for most sets of nodes that are no edge.
  bool may_have(uint64_t hash) const { return edges_by_hash_[hash % kBuckets] > 0; }

  // What the last edge has been given, or would have been after one more instruction.
  struct Given {
    static constexpr int kOpen = -1;

    int label;
    int roles;              // So many members have theirs.
    int next_role = kOpen;  // Of one more member.
  };
  Given given_to_last() const;
  // How many earlier edges have the last one's members, and all that it is given.
  int rivals_of_last(Given given) const;
  int last_size() const { return machine_.insertions()[last_edge()].size(); }

 private:
  static constexpr int kBuckets = 512;

  int last_edge() const { return size_of(hashes_) - 1; }
  int label_of(int edge) const { return std::max(machine_.insertion_label(edge), 0); }
  int role_of(int edge, int place) const {
    return std::max(machine_.roles_at(machine_.insertions().offsets[edge] + place), 0);
  }
  void link_last();
  void unlink_last();

  Machine machine_;
  std::vector<std::vector<int>> incident_;  // Never shrinks, so that trials do not allocate.
  std::vector<uint64_t> hashes_;
  std::array<int, kBuckets> edges_by_hash_{};
  int num_edges_ = 0, num_incidences_ = 0;
  bool last_is_duplicate_ = false;
};

}  // namespace isalhg
