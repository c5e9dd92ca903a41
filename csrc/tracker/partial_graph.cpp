#include "tracker/partial_graph.hpp"

namespace isalhg {

void PartialGraph::run(Instruction instruction) {
  const bool relabels = instruction.op == Op::kEdgeLabel && machine_.edge_awaits_label();
  if (relabels) unlink_last();
  machine_.run(instruction);
  if (size_of(incident_) < machine_.num_nodes()) incident_.resize(machine_.num_nodes());
  if (is_insertion(instruction)) {
    uint64_t hash = 0;
    for (int node : machine_.insertions()[last_edge() + 1]) hash += hash_node(node);
    hashes_.push_back(hash);
  }
  if (relabels || is_insertion(instruction)) link_last();
}

void PartialGraph::mark(Instruction instruction, Mark& mark) const {
  machine_.mark(instruction, mark.machine);
  mark.last_is_duplicate = last_is_duplicate_;
}

void PartialGraph::undo(Instruction instruction, const Mark& mark) {
  const bool relabelled = instruction.op == Op::kEdgeLabel && mark.machine.edge_awaits_label;
  if (relabelled || is_insertion(instruction)) unlink_last();
  if (is_insertion(instruction)) hashes_.pop_back();
  machine_.undo(instruction, mark.machine);
  if (relabelled) link_last();
  last_is_duplicate_ = mark.last_is_duplicate;
}

void PartialGraph::link_last() {
  last_is_duplicate_ = may_have(hashes_.back()) && copies_of_last(label_of(last_edge())).has_label;
  if (last_is_duplicate_) return;
  const Span members = machine_.insertions()[last_edge()];
  for (int node : members) incident_[node].push_back(last_edge());
  ++edges_by_hash_[hashes_.back() % kBuckets];
  ++num_edges_;
  num_incidences_ += members.size();
}

void PartialGraph::unlink_last() {
  if (last_is_duplicate_) return;
  const Span members = machine_.insertions()[last_edge()];
  for (int node : members) incident_[node].pop_back();
  --edges_by_hash_[hashes_.back() % kBuckets];
  --num_edges_;
  num_incidences_ -= members.size();
}

}  // namespace isalhg
