#include "steps/views.hpp"

#include "steps/features.hpp"

namespace isalhg {
namespace {

template <class Describe>
std::vector<std::string> names_from(Describe describe) {
  const Alphabet alphabet{1, {}, {}, {}, Order::kAny};
  const Draft draft(alphabet);
  Survey survey;
  survey.take(draft);
  std::vector<std::string> names;
  describe(draft, survey, [&](const char* name, float) { names.emplace_back(name); });
  return names;
}

void append_node(const Draft& draft, const Survey& survey, int node, std::vector<float>& values) {
  static const size_t count = node_feature_names().size();
  values.resize(values.size() + count);
  float* next = &values[values.size() - count];
  describe_node(draft, survey, node, [&](const char*, float value) { *next++ = value; });
}

void append_roles(const Draft& draft, const Survey& survey, int node, std::vector<int64_t>& roles) {
  if (draft.alphabet().roles.empty()) return;
  for (int role : {draft.node(node).first_role, draft.node(node).last_role,
                   survey.to_anchor[node].role, survey.to_recent[node].role}) {
    roles.push_back(1 + role);
  }
}

void append_edge_roles(const Draft& draft, std::vector<float>& counts) {
  const size_t first = counts.size();
  counts.resize(first + draft.alphabet().roles.size());
  const Lists& members = draft.members();
  if (members.size() == 0 || first == counts.size()) return;
  for (int at = members.offsets[members.size() - 1]; draft.role(at) != Draft::kNone; ++at) {
    ++counts[first + draft.role(at)];
  }
}

int second_focus(const Draft& draft) {
  if (draft.phase() == Draft::Phase::kRole) return draft.next_to_get_role();
  if (draft.phase() == Draft::Phase::kNodeLabel) return draft.next_to_label();
  return draft.phase() == Draft::Phase::kEdgeLabel ? draft.members().items.back() : draft.recent();
}

}  // namespace

std::vector<std::string> node_feature_names() {
  return names_from(
      [](auto& draft, auto& survey, auto put) { describe_node(draft, survey, 0, put); });
}

std::vector<std::string> draft_feature_names() {
  return names_from(
      [](auto& draft, auto& survey, auto put) { describe_draft(draft, survey, 0, put); });
}

void Views::add(const Draft& draft) {
  survey_.forget();
  add_next(draft);
}

void Views::add_script(const Alphabet& alphabet, const std::vector<Step>& steps, int first,
                       int last) {
  Draft draft(alphabet);
  survey_.forget();
  for (int at = 0; at < last; draft.take(steps[at++])) {
    if (at < first) continue;
    add_next(draft);
    if (steps[at].action != Step::kPick) {
      targets.push_back(steps[at].action);
      continue;
    }
    if (!shortlist_.has(steps[at].node)) {
      targets.push_back(kLookFar);
      draft.take({kLookFar});
      add_next(draft);
    }
    const auto candidates = nodes.begin() + offsets[offsets.size() - 2];
    const auto place = std::find(candidates, nodes.end(), steps[at].node) - candidates;
    targets.push_back(alphabet.num_actions() + place);
  }
}

void Views::add_next(const Draft& draft) {
  survey_.take(draft);
  shortlist_.draw_up(draft, survey_);
  const int listed = size_of(shortlist_.nodes());
  previous.push_back(draft.previous());
  num_nodes.push_back(draft.size());
  num_edges.push_back(size_of(draft.edges()));
  append_edge_roles(draft, edge_roles);
  describe_draft(draft, survey_, listed, [&](const char*, float value) { state.push_back(value); });
  for (int node : {draft.anchor(), second_focus(draft), draft.pivot()}) {
    append_node(draft, survey_, node, state);
    focus_labels.push_back(1 + draft.node(node).label);
    append_roles(draft, survey_, node, focus_roles);
  }
  for (int action = 0; action < draft.alphabet().num_actions(); ++action) {
    const bool is_idle = action == kLookFar && listed == draft.num_picks();
    allowed.push_back(draft.allows_action(action) && !is_idle);
  }
  if (draft.is_looking_far()) {
    for (int node = draft.first_pick(); node < draft.size(); ++node) {
      if (draft.may_pick(node) && !shortlist_.has(node)) add_candidate(draft, node);
    }
  } else {
    for (int node : shortlist_.nodes()) add_candidate(draft, node);
  }
  offsets.push_back(size_of(nodes));
}

void Views::add_candidate(const Draft& draft, int node) {
  nodes.push_back(node);
  node_labels.push_back(1 + draft.node(node).label);
  append_node(draft, survey_, node, node_features);
  append_roles(draft, survey_, node, node_roles);
}

}  // namespace isalhg
