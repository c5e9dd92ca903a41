#include "steps/script.hpp"

#include <algorithm>

#include "encoder/scribe.hpp"
#include "language/machine.hpp"

namespace isalhg {
namespace {

// Turns a program's labels of one kind into steps. Each name is looked up once.
class LabelSteps {
 public:
  LabelSteps(const Program& program, Op op, const std::vector<std::string>& known, int first_action)
      : program_(program), op_(op), known_(known), first_action_(first_action) {
    places_.assign(program.label_names.size() + 1, kUnknown);
  }

  void add(int label, std::vector<Step>& steps) {
    const std::string& name = label == Machine::kNoLabel ? kEmpty : program_.label_names[label];
    if (known_.empty() && name.empty()) return;
    int& place = label == Machine::kNoLabel ? places_.back() : places_[label];
    if (place == kUnknown) {
      place = static_cast<int>(std::find(known_.begin(), known_.end(), name) - known_.begin());
    }
    if (place == size_of(known_)) {
      throw InputError("the vocabulary has no " +
                       std::string(op_ == Op::kRoles ? "role " : "label ") +
                       std::string(operation_of(op_).spelling) + name);
    }
    steps.push_back({first_action_ + place});
  }

 private:
  static constexpr int kUnknown = -1;
  inline static const std::string kEmpty;

  const Program& program_;
  Op op_;
  const std::vector<std::string>& known_;
  int first_action_;
  std::vector<int> places_;
};

}  // namespace

std::vector<Step> steps_of(std::string_view text, const Alphabet& alphabet) {
  const Program program = parse(text);
  // Labels may come late in a string, so run all of it before reading any.
  Machine machine;
  // A new component has no anchor. The end of a scaffold has no new node either.
  std::vector<Draft::Edge> events;
  int waits = 0;
  for (Instruction instruction : program.instructions) {
    if (is_insertion(instruction)) events.push_back({machine.pointer(1), instruction.j});
    if (instruction.op == Op::kComponent) events.push_back({Draft::kNone, 1});
    if (instruction.op == Op::kWait && ++waits == 2 && program.instructions[0].op == Op::kWait) {
      events.push_back({Draft::kNone, 0});
    }
    machine.run(instruction);
  }

  LabelSteps node_labels(program, Op::kNodeLabel, alphabet.node_labels,
                         alphabet.first_node_label());
  LabelSteps edge_labels(program, Op::kEdgeLabel, alphabet.edge_labels,
                         alphabet.first_edge_label());
  LabelSteps roles(program, Op::kRoles, alphabet.roles, alphabet.first_role());
  std::vector<Step> steps;
  int num_nodes = 1, edge = 0, anchor = 0;
  node_labels.add(machine.node_label(0), steps);
  for (Draft::Edge event : events) {
    if (event.anchor == Draft::kNone && event.new_nodes == 0) {
      steps.push_back({Step::kScaffoldEnd});
    } else if (event.anchor == Draft::kNone) {
      steps.push_back({kComponent});
      anchor = num_nodes;
    } else {
      const Span members = machine.insertions()[edge];
      if (members.size() > alphabet.max_arity) {
        throw InputError("an edge has " + std::to_string(members.size()) +
                         " nodes, and the vocabulary allows " + std::to_string(alphabet.max_arity));
      }
      if (event.anchor != anchor) {
        steps.insert(steps.end(), {{kMoveAnchor}, {Step::kPick, anchor = event.anchor}});
      }
      const int placed = members.size() - event.new_nodes;
      for (int at = 0; at < placed; ++at) {
        if (members[at] != anchor) steps.push_back({Step::kPick, members[at]});
      }
      if (placed == 1 || placed < alphabet.max_arity) {
        steps.push_back({kFirstClosing + event.new_nodes});
      }
      edge_labels.add(machine.insertion_label(edge), steps);
      const int first = machine.insertions().offsets[edge++];
      roles.add(machine.roles_at(first + members.place_of(anchor)), steps);
      for (int at = 0; at < members.size(); ++at) {
        if (members[at] != anchor) roles.add(machine.roles_at(first + at), steps);
      }
      if (event.new_nodes > 0 && alphabet.order == Order::kGrow) {
        anchor = num_nodes + event.new_nodes - 1;
      }
    }
    for (int left = event.new_nodes; left > 0; --left) {
      node_labels.add(machine.node_label(num_nodes++), steps);
    }
  }
  steps.push_back({kEnd});
  return steps;
}

std::string text_of(const Draft& draft) {
  // A tape takes from its graph only the names of labels and roles, and which kinds there are.
  const Alphabet& alphabet = draft.alphabet();
  Graph naming;
  naming.label_names = {""};
  for (const auto* names : {&alphabet.node_labels, &alphabet.edge_labels}) {
    naming.label_names.insert(naming.label_names.end(), names->begin(), names->end());
  }
  naming.node_labels.resize(alphabet.node_labels.size());
  naming.edge_labels.resize(alphabet.edge_labels.size());
  naming.role_names = {""};
  naming.role_names.insert(naming.role_names.end(), alphabet.roles.begin(), alphabet.roles.end());
  naming.roles.resize(alphabet.roles.size());
  std::vector<int> role_of(draft.size());
  const auto edge_name = [&](int label) {
    return label == Draft::kNone ? 0 : 1 + size_of(alphabet.node_labels) + label;
  };
  Tape tape;
  tape.reset(naming);
  Scribe scribe(tape);

  const std::vector<int>& starts = draft.starts();
  std::vector<int> others, new_nodes;
  for (int part = 0, edge = 0; part < size_of(starts); ++part) {
    const int start = starts[part];
    const int stop = part + 1 < size_of(starts) ? starts[part + 1] : draft.size();
    if (part > 0) tape.start_component();
    scribe.start(stop - start, 0);
    tape.label_node(1 + draft.node(start).label);
    for (; edge < size_of(draft.edges()) && draft.edges()[edge].anchor < stop; ++edge) {
      const Draft::Edge& written = draft.edges()[edge];
      const Span members = draft.members()[edge];
      others.clear();
      new_nodes.clear();
      for (int at = 1; at < members.size(); ++at) {
        (at < members.size() - written.new_nodes ? others : new_nodes)
            .push_back(members[at] - start);
      }
      for (int at = 0; at < members.size(); ++at) {
        role_of[members[at] - start] = 1 + draft.role(draft.members().offsets[edge] + at);
      }
      scribe.write(written.anchor - start, span_of(others), new_nodes, edge_name(written.label),
                   [&](int node) { return role_of[node]; });
      for (int node : new_nodes) tape.label_node(1 + draft.node(start + node).label);
    }
  }
  return tape.take();
}

}  // namespace isalhg
