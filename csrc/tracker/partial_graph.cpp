#include "tracker/partial_graph.hpp"

namespace isalhg {
namespace {

bool changes_last_edge(Op op, bool edge_awaits_label, int members_awaiting_roles) {
  return op == Op::kEdgeLabel ? edge_awaits_label : op == Op::kRoles && members_awaiting_roles > 0;
}

}  // namespace

void PartialGraph::run(Instruction instruction) {
  const bool relabels = changes_last_edge(instruction.op, machine_.edge_awaits_label(),
                                          machine_.members_awaiting_roles());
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
  const bool relabelled = changes_last_edge(instruction.op, mark.machine.edge_awaits_label,
                                            mark.machine.members_awaiting_roles);
  if (relabelled || is_insertion(instruction)) unlink_last();
  if (is_insertion(instruction)) hashes_.pop_back();
  machine_.undo(instruction, mark.machine);
  if (relabelled) link_last();
  last_is_duplicate_ = mark.last_is_duplicate;
}

PartialGraph::Given PartialGraph::given_to_last() const {
  return {machine_.edge_awaits_label() ? Given::kOpen : label_of(last_edge()),
          last_size() - machine_.members_awaiting_roles()};
}

int PartialGraph::rivals_of_last(Given given) const {
  const int last = last_edge();
  const auto is_rival = [&](int edge) {
    if (edge == last || hashes_[edge] != hashes_[last]) return false;
    if (given.label != Given::kOpen && label_of(edge) != given.label) return false;
    for (int k = 0; k < given.roles; ++k) {
      const int place = machine_.place_of_role(k);
      if (role_of(edge, place) != role_of(last, place)) return false;
    }
    return given.next_role == Given::kOpen ||
           role_of(edge, machine_.place_of_role(given.roles)) == given.next_role;
  };
  const auto& edges = incident_[machine_.insertions().items.back()];
  return static_cast<int>(std::count_if(edges.begin(), edges.end(), is_rival));
}

void PartialGraph::link_last() {
  last_is_duplicate_ =
      may_have(hashes_.back()) && rivals_of_last({label_of(last_edge()), last_size()}) > 0;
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
