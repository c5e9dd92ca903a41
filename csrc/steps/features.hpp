// What a model is told about a node, and about a draft as a whole. Stored models depend on the
// order and the formulas. Counts go under a square root, which flattens them cheaply.
#pragma once

#include <algorithm>
#include <cmath>

#include "steps/survey.hpp"

namespace isalhg {

inline float root(float count, float unit = 1) { return std::min(std::sqrt(count / unit), 8.0f); }
inline float up_to(int count, int most) { return 2.0f * std::min(count, most) / most; }
inline float share(float part, float whole) { return whole > 0 ? part / whole : 0; }
// 1 for the first, less for later ones, and 0 for a place of 0 or less.
inline float nearness(int place) { return place > 0 ? 1.0f / place : 0; }

// What is known of a node's newest neighbours.
struct Vicinity {
  static constexpr int kMostRead = 12;

  Vicinity(const Draft& draft, int node) {
    const Links& links = draft.links();
    const auto& ends = links.at(node);
    for (int at = std::max(size_of(ends) - kMostRead, 0); at < size_of(ends); ++at) {
      const bool on_rim = links.is_on_rim(ends[at].link);
      ++count[on_rim];
      neighbours[on_rim] += size_of(links.at(ends[at].node));
      rim_links_behind += on_rim && ends[at].node < draft.pivot();
    }
  }
  float mean_neighbours(bool on_rim) const { return share(neighbours[on_rim], count[on_rim]); }

  int count[2] = {}, neighbours[2] = {};  // Off the rim, and on it.
  int rim_links_behind = 0;
};

// Calls put(name, value) for each feature.
template <class Put>
void describe_node(const Draft& draft, const Survey& survey, int index, Put put) {
  const Draft::Node& node = draft.node(index);
  const Links& links = draft.links();
  const int degree = size_of(node.edges), neighbours = size_of(links.at(index));
  put("degree", root(degree, 4));
  put("degree_up_to_4", up_to(degree, 4));
  put("weight_up_to_4", up_to(node.weight, 4));
  put("weight_over_degree", root(node.weight - degree));
  put("mean_edge_size", root(share(node.incidences, degree), 4));
  put("neighbours", root(neighbours, 4));
  put("neighbours_up_to_10", up_to(neighbours, 10));
  put("has_few_neighbours", nearness(neighbours - 1));
  put("clustering", share(2 * links.triangles(index), neighbours * (neighbours - 1.0f)));
  put("links_without_side", root(links.by_sides(index)[0], 2));
  put("links_with_one_side", root(links.by_sides(index)[1], 2));
  put("links_with_many_sides", root(links.by_sides(index)[3], 2));
  const Vicinity vicinity(draft, index);
  put("rim_links_behind", root(vicinity.rim_links_behind));
  put("size_of_rim_neighbours", root(vicinity.mean_neighbours(true), 2));
  put("size_of_inner_neighbours", root(vicinity.mean_neighbours(false), 2));
  put("unfinished_neighbours", root(neighbours - node.finished_neighbours, 4));
  put("is_finished", node.is_finished);
  put("growths", root(node.growths, 2));
  put("edges_in_first_role", root(node.in_first_role, 2));
  put("edges_in_other_roles", root(node.in_other_roles, 2));
  put("is_in_scaffold", index < draft.scaffold_size());

  const int age = draft.size() - index, idle = size_of(draft.edges()) - node.last_used;
  put("newness", nearness(age));
  put("age", share(age, draft.size() - draft.starts().back()));
  put("freshness", nearness(1 + idle));
  put("idleness", root(idle, 64));

  const Survey::Place& place = survey.place[index];
  put("is_pivot", index == draft.pivot());
  put("is_older_than_pivot", index < draft.pivot());
  put("next_on_rim", nearness(place.on_rim));
  put("previous_on_rim", nearness(-place.on_rim));
  put("newest_on_rim", nearness(place.among_newest));
  put("next_on_ring", nearness(place.on_ring));
  put("ring_distance", place.on_ring > 0 ? root(place.on_ring, 16) : 2);
  put("above_anchor", std::sqrt(nearness(place.above_anchor)));
  put("is_in_last_edge", place.in_last_edge);

  const Survey::Relation& anchor = survey.to_anchor[index];
  put("anchor_shared_edges", root(anchor.shared_edges));
  put("anchor_link_has_one_side", anchor.sides == 1);
  put("anchor_link_is_inner", anchor.sides > 1);
  put("anchor_common_neighbours", root(anchor.common_neighbours));
  put("anchor_rim_paths", root(anchor.rim_paths));
  put("anchor_rim_path_middle", up_to(anchor.middle_neighbours, 10));
  const Survey::Walk& walk = survey.walk[index];
  put("anchor_distance", up_to(walk.distance > 0 ? walk.distance : 6, 6));
  put("anchor_short_walk", root(std::min(walk.short_ratio, 16.0f), 2));
  put("anchor_long_walk", root(std::min(walk.long_ratio, 16.0f), 2));

  const Survey::Relation& recent = survey.to_recent[index];
  put("is_recent", index == draft.recent());
  put("is_older_than_recent", index < draft.recent());
  put("follows_recent", nearness(index - draft.recent()));
  put("recent_shared_edges", root(recent.shared_edges));
  put("recent_link_has_one_side", recent.sides == 1);
  put("recent_link_is_inner", recent.sides > 1);
  put("recent_common_neighbours", root(recent.common_neighbours));
  put("recent_rim_paths", root(recent.rim_paths));

  put("edges_with_open_edge", root(survey.overlap[index].edges));
  put("would_be_duplicate", survey.overlap[index].is_duplicate);
}

template <class Put>
void describe_draft(const Draft& draft, const Survey& survey, int listed, Put put) {
  const Links& links = draft.links();
  const std::vector<int>& starts = draft.starts();
  const int edges = size_of(draft.edges()), in_component = draft.size() - starts.back();
  put("nodes", root(draft.size(), 32));
  put("component_nodes", root(in_component, 32));
  put("unfinished_nodes", root(in_component - draft.num_finished(), 8));
  put("earlier_components", root(size_of(starts) - 1));
  put("edges", root(edges, 64));
  put("edges_a_node", root(share(edges, draft.size())));
  put("cycles", root(draft.cycles(), 2));
  put("cycles_up_to_4", up_to(draft.cycles(), 4));
  put("has_cycle", draft.cycles() > 0);
  put("has_scaffold", draft.scaffold_size() > 0);
  put("is_just_scaffold", draft.scaffold_size() == draft.size());
  put("mean_edge_size", root(share(draft.members().items.size(), edges), 4));
  put("triangles_a_link", root(share(links.triangles(), links.size())));
  put("share_without_side", share(links.by_sides()[0], links.size()));
  put("share_with_one_side", share(links.by_sides()[1], links.size()));
  put("share_with_many_sides", root(share(links.by_sides()[3], links.size())));
  put("links_with_one_side", root(links.by_sides()[1], 16));
  put("rim_behind", root(survey.rim_behind, 4));
  put("rim_ahead", root(survey.rim_ahead, 4));
  put("loose_ends", root(survey.loose_ends, 2));
  put("greatest_degree", root(draft.greatest_degree(), 4));
  const int start_degree = size_of(draft.node(starts.back()).edges);
  put("start_degree", root(start_degree, 4));
  put("room_below_start", nearness(1 + start_degree - size_of(draft.node(draft.anchor()).edges)));
  put("community", root(survey.community, 16));
  put("unfinished_community", root(survey.unfinished_community, 8));

  put("edges_at_anchor", root(edges - draft.edges_at_anchoring(), 2));
  put("nodes_at_anchor", root(draft.size() - draft.size_at_anchoring(), 2));
  put("last_edge_size", edges > 0 ? root(draft.members()[edges - 1].size(), 2) : 0);
  put("last_new_nodes", edges > 0 ? root(draft.edges().back().new_nodes) : 0);
  put("picks", root(size_of(draft.open_edge()) - 1));
  put("edges_with_open_edge", root(survey.open_edge.edges));
  put("open_edge_is_duplicate", survey.open_edge.is_duplicate);
  put("nodes_to_label", root(draft.size() - draft.next_to_label()));
  put("seeks_anchor", draft.phase() == Draft::Phase::kAnchor);
  put("seeks_edge_label", draft.phase() == Draft::Phase::kEdgeLabel);
  put("members_awaiting_roles", root(draft.members_awaiting_roles()));
  put("listed_nodes", root(listed, 16));
  put("unlisted_nodes", root(draft.num_picks() - listed, 16));
}

}  // namespace isalhg
