#include "language/machine.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "language/errors.hpp"
#include "language/labels.hpp"

namespace isalhg {
namespace {

void drop_surplus_edges(Graph& graph, bool drop_singletons) {
  if (!drop_singletons && !has_duplicate_edges(graph)) return;
  std::vector<int> nodes(graph.num_nodes), kept;
  find_distinct_edges(graph, kept);
  if (drop_singletons) {
    const auto is_singleton = [&](int edge) { return graph.edges[edge].size() == 1; };
    kept.erase(std::remove_if(kept.begin(), kept.end(), is_singleton), kept.end());
  }
  std::iota(nodes.begin(), nodes.end(), 0);
  if (size_of(kept) < graph.edges.size()) graph = part_of(graph, nodes, kept);
}

}  // namespace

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
    case Op::kRoles:
      if (members_awaiting_roles_ == 0) break;
      next_roles() = instruction.i;
      --members_awaiting_roles_;
      break;
  }
}

int Machine::place_of_role(int k) const {
  const int last = graph_.edges.size() - 1;
  return graph_.edges[last].place_of(graph_.edges.beside(role_order_, last)[k]);
}

int& Machine::next_roles() {
  const int last = graph_.edges.size() - 1;
  roles_.resize(role_order_.size(), kNoLabel);
  const int given = graph_.edges[last].size() - members_awaiting_roles_;
  return roles_[graph_.edges.offsets[last] + place_of_role(given)];
}

void Machine::start_component() {
  check_limit(num_nodes() + 1, kMaxNodes, "nodes");
  start_ = next_to_label_ = num_nodes();
  next_.push_back(start_);
  previous_.push_back(start_);
  pointers_.clear();
  edge_awaits_label_ = false;
  members_awaiting_roles_ = 0;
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
  for (size_t at = role_order_.size(); at < members.size(); ++at)
    role_order_.push_back(members[at]);
  graph_.close_edge();
  if (role_order_.size() > members.size()) drop_aliases_from_role_order();
  edge_awaits_label_ = true;
  members_awaiting_roles_ = graph_.edges[graph_.edges.size() - 1].size();
}

void Machine::drop_aliases_from_role_order() {
  const int last = graph_.edges.size() - 1;
  const Span members = graph_.edges[last];
  std::vector<char> is_seen(members.size());
  int kept = graph_.edges.offsets[last];
  for (int at = kept; at < size_of(role_order_); ++at) {
    const int node = role_order_[at];
    if (!std::exchange(is_seen[members.place_of(node)], true)) role_order_[kept++] = node;
  }
  role_order_.resize(kept);
}

void Machine::mark(Instruction instruction, Mark& mark) const {
  mark.start = start_;
  mark.next_to_label = next_to_label_;
  mark.node_labels = size_of(node_labels_);
  mark.edge_labels = size_of(edge_labels_);
  mark.edge_awaits_label = edge_awaits_label_;
  mark.members_awaiting_roles = members_awaiting_roles_;
  mark.pointers_read = pointers_read_;
  if (instruction.op == Op::kComponent) mark.pointers = pointers_;
}

void Machine::undo(Instruction instruction, const Mark& mark) {
  members_awaiting_roles_ = mark.members_awaiting_roles;
  if (is_insertion(instruction)) {
    for (int node = 0; node < instruction.j; ++node) remove_last_node();
    graph_.edges.offsets.pop_back();
    graph_.edges.items.resize(graph_.edges.offsets.back());
    role_order_.resize(graph_.edges.items.size());
    roles_.resize(std::min(roles_.size(), role_order_.size()));
  } else if (instruction.op == Op::kRoles && members_awaiting_roles_ > 0) {
    next_roles() = kNoLabel;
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

void Machine::reset() {
  for (auto* list : {&next_, &previous_, &node_labels_, &edge_labels_, &roles_, &role_order_}) {
    list->clear();
  }
  graph_.edges.clear();
  pointers_read_ = 0;
  start_component();
}

void Machine::result(const std::vector<std::string>& label_names, Graph& graph) const {
  graph.num_nodes = num_nodes();
  graph.edges = graph_.edges;
  const auto copy_labels = [](const std::vector<int>& given, int count, std::vector<int>& labels) {
    labels.assign(given.empty() ? 0 : count, kNoLabel);
    std::copy(given.begin(), given.end(), labels.begin());
  };
  copy_labels(node_labels_, num_nodes(), graph.node_labels);
  copy_labels(edge_labels_, graph.edges.size(), graph.edge_labels);
  graph.name_labels(label_names);
  graph.roles.clear();
  graph.role_names.clear();
  if (!roles_.empty()) {
    std::vector<std::string> role_names{""};
    role_names.insert(role_names.end(), label_names.begin(), label_names.end());
    std::vector<int> indices(role_order_.size());
    for (int at = 0; at < size_of(indices); ++at) indices[at] = roles_at(at) - kNoLabel;
    graph.set_roles(std::move(indices), role_names);
  }
}

Machine execute(const Program& program) {
  Machine machine;
  for (Instruction instruction : program.instructions) machine.run(instruction);
  return machine;
}

void Decoder::run(std::string_view text, bool drop_singletons, Graph& graph) {
  const Program& program = parser_.run(text);
  machine_.reset();
  for (Instruction instruction : program.instructions) machine_.run(instruction);
  machine_.result(program.label_names, graph);
  drop_surplus_edges(graph, drop_singletons);
  for (const auto* names : {&graph.label_names, &graph.role_names}) {
    for (const std::string& name : *names) check_label(name);
  }
}

Graph decode(std::string_view text, bool drop_singletons) {
  Graph graph;
  Decoder().run(text, drop_singletons, graph);
  return graph;
}

}  // namespace isalhg
