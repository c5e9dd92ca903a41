#include "language/machine.hpp"

#include <algorithm>

#include "language/errors.hpp"
#include "language/labels.hpp"

namespace isalhg {

void Machine::run(Instruction instruction) {
  switch (instruction.op) {
    case Op::kWait:
    case Op::kCount:
      break;
    case Op::kRetreat:
    case Op::kAdvance:
      move(instruction.i, instruction.op == Op::kAdvance);
      break;
    case Op::kGrow:
    case Op::kConnect:
      insert_edge(instruction.i, instruction.j);
      break;
    case Op::kComponent:
      start_component();
      break;
    case Op::kNodeLabel:
      if (next_to_label_ == num_nodes()) break;
      node_labels_.resize(next_to_label_++, kNoLabel);
      node_labels_.push_back(instruction.i);
      break;
    case Op::kEdgeLabel:
      if (!edge_awaits_label_) break;
      edge_labels_.resize(graph_.edges.size() - 1, kNoLabel);
      edge_labels_.push_back(instruction.i);
      edge_awaits_label_ = false;
      break;
  }
}

void Machine::start_component() {
  check_limit(num_nodes() + 1, kMaxNodes, "nodes");
  start_ = next_to_label_ = num_nodes();
  next_.push_back(start_);
  previous_.push_back(start_);
  pointers_.clear();
  edge_awaits_label_ = false;
}

void Machine::wake_pointers(int count) {
  count_pointers(count - size_of(pointers_));
  pointers_.resize(count, start_);
}

// Aliased pointers add no incidence, yet cost time: a short string must not run for hours.
void Machine::count_pointers(int count) {
  pointers_read_ += count;
  check_limit(pointers_read_, 2 * kMaxIncidences, "pointer uses");
}

void Machine::insert_edge(int pointers, int new_nodes) {
  count_pointers(pointers);
  check_limit(num_nodes() + new_nodes, kMaxNodes, "nodes");
  auto& members = graph_.edges.items;
  const int read = std::min(pointers, size_of(pointers_) + 1);
  for (int index = 1; index <= read; ++index) members.push_back(pointer(index));
  if (new_nodes > 0) next_to_label_ = num_nodes();
  for (int before = pointer(1); new_nodes > 0; --new_nodes) {
    const int node = num_nodes(), after = next_[before];
    next_.push_back(after);
    previous_.push_back(before);
    next_[before] = previous_[after] = node;
    members.push_back(node);
    before = node;
  }
  graph_.close_edge();
  edge_awaits_label_ = true;
}

void Machine::mark(Instruction instruction, Mark& mark) const {
  mark.start = start_;
  mark.next_to_label = next_to_label_;
  mark.node_labels = size_of(node_labels_);
  mark.edge_labels = size_of(edge_labels_);
  mark.edge_awaits_label = edge_awaits_label_;
  mark.pointers_read = pointers_read_;
  if (instruction.op == Op::kComponent) mark.pointers = pointers_;
}

void Machine::undo(Instruction instruction, const Mark& mark) {
  if (is_insertion(instruction)) {
    for (int node = 0; node < instruction.j; ++node) remove_last_node();
    graph_.edges.offsets.pop_back();
    graph_.edges.items.resize(graph_.edges.offsets.back());
  } else if (instruction.op == Op::kComponent) {
    remove_last_node();
    pointers_ = mark.pointers;
  }
  start_ = mark.start;
  next_to_label_ = mark.next_to_label;
  node_labels_.resize(mark.node_labels);
  edge_labels_.resize(mark.edge_labels);
  edge_awaits_label_ = mark.edge_awaits_label;
  pointers_read_ = mark.pointers_read;
}

void Machine::remove_last_node() {
  const int before = previous_.back(), after = next_.back();
  next_[before] = after;
  previous_[after] = before;
  next_.pop_back();
  previous_.pop_back();
}

Graph Machine::result(const std::vector<std::string>& label_names, bool drop_singletons) const {
  const auto name = [&](int label) { return label == kNoLabel ? "" : label_names[label]; };
  Graph all = graph_;
  std::vector<std::string> node_names, edge_names;
  if (!edge_labels_.empty()) {
    for (int edge = 0; edge < all.edges.size(); ++edge) {
      edge_names.push_back(name(insertion_label(edge)));
    }
    all.set_labels({}, edge_names);
  }
  std::vector<int> kept;
  find_distinct_edges(all, kept);
  if (drop_singletons) {
    const auto is_singleton = [&](int edge) { return all.edges[edge].size() == 1; };
    kept.erase(std::remove_if(kept.begin(), kept.end(), is_singleton), kept.end());
  }
  if (size_of(kept) < all.edges.size()) {
    all.edges.clear();
    edge_names.clear();
    for (int edge : kept) {
      const Span members = graph_.edges[edge];
      all.edges.items.insert(all.edges.items.end(), members.begin(), members.end());
      all.edges.close();
      if (!edge_labels_.empty()) edge_names.push_back(name(insertion_label(edge)));
    }
  }
  all.num_nodes = num_nodes();
  if (!node_labels_.empty()) {
    for (int node = 0; node < num_nodes(); ++node) node_names.push_back(name(node_label(node)));
  }
  all.set_labels(node_names, edge_names);
  return all;
}

Machine execute(const Program& program) {
  Machine machine;
  for (Instruction instruction : program.instructions) machine.run(instruction);
  return machine;
}

Graph decode(const Program& program, bool drop_singletons) {
  Graph graph = execute(program).result(program.label_names, drop_singletons);
  for (const std::string& name : graph.label_names) check_label(name);
  return graph;
}

}  // namespace isalhg
