// What a model sees before each of many steps, as flat arrays.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "steps/shortlist.hpp"

namespace isalhg {

// The anchor, the recent node (or the one that a label or role is due for), and the pivot.
constexpr int kNumFocusNodes = 3;
// A node's first and last role, and its last beside the anchor and beside the recent node.
constexpr int kRolesANode = 4;

std::vector<std::string> node_feature_names();
std::vector<std::string> draft_feature_names();

// Labels and roles count from 1, and 0 is none yet. Without roles, their arrays stay empty.
class Views {
 public:
  // The view before the next step.
  void add(const Draft& draft);
  // The views before `steps[first]` to `steps[last - 1]`, with their targets. A pick that is not on
  // the shortlist takes two views.
  void add_script(const Alphabet& alphabet, const std::vector<Step>& steps, int first, int last);

  // By view.
  std::vector<int64_t> previous, num_nodes, num_edges, focus_labels, focus_roles, targets;
  std::vector<float> state;       // The draft's features, and then those of the focus nodes.
  std::vector<float> edge_roles;  // How many members of the last edge have each role.
  std::vector<uint8_t> allowed;
  std::vector<int64_t> offsets{0};
  // By candidate.
  std::vector<int64_t> nodes, node_labels, node_roles;
  std::vector<float> node_features;

 private:
  void add_next(const Draft& draft);
  void add_candidate(const Draft& draft, int node);

  Survey survey_;
  Shortlist shortlist_;
};

}  // namespace isalhg
