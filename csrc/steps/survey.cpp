#include "steps/survey.hpp"

#include <algorithm>
#include <utility>

namespace isalhg {
namespace {

constexpr int kBudget = 4096;  // Links or incidences that one search may read.
// Only a sweep joins nodes far from each other so often that a long walk pays.
constexpr int kLocalWalkBudget = 256;
constexpr int kRingPlaces = 64, kAncestors = 32, kRimPlaces = 8, kRimSearch = 128;

// Newest first, while `visit` reports less work than the budget in all.
template <class Items, class Visit>
void visit_within_budget(const Items& items, Visit visit) {
  int work = 0;
  for (auto item = items.rbegin(); item != items.rend() && work < kBudget; ++item) {
    work += 1 + visit(*item);
  }
}

}  // namespace

void Survey::take(const Draft& draft) {
  const std::pair<int, int> now(draft.anchor(), size_of(draft.edges()));
  if (std::exchange(walked_from_, now) != now) {
    relate(draft, draft.anchor(), to_anchor);
    walk_from_anchor(draft);
    find_places(draft);
  } else if (draft.previous() >= draft.alphabet().first_role() &&
             draft.previous() < draft.alphabet().num_actions()) {
    relate(draft, draft.anchor(), to_anchor);
  }
  relate(draft, draft.recent(), to_recent);
  find_overlaps(draft);
}

void Survey::relate(const Draft& draft, int from, ByNode<Relation>& relations) {
  const Links& links = draft.links();
  relations.reset(draft.size());
  visit_within_budget(draft.node(from).edges, [&](int edge) {
    int incidence = draft.members().offsets[edge];
    for (int member : draft.members()[edge]) {
      Relation& relation = relations.touch(member);
      ++relation.shared_edges;
      if (relation.role == Draft::kNone) relation.role = draft.role(incidence);
      ++incidence;
    }
    return draft.members()[edge].size();
  });
  visit_within_budget(links.at(from), [&](Links::End first) {
    relations.touch(first.node).sides = links.sides(first.link);
    visit_within_budget(links.at(first.node), [&](Links::End second) {
      Relation& relation = relations.touch(second.node);
      ++relation.common_neighbours;
      if (links.is_on_rim(first.link) && links.is_on_rim(second.link)) {
        ++relation.rim_paths;
        relation.middle_neighbours = size_of(links.at(first.node));
      }
      return 0;
    });
    return size_of(links.at(first.node));
  });
}

void Survey::walk_from_anchor(const Draft& draft) {
  const Links& links = draft.links();
  const int budget = draft.alphabet().order == Order::kGrow ? kLocalWalkBudget : kBudget;
  walk.reset(draft.size());
  chances_.reset(draft.size());
  chances_.touch(draft.anchor()) = 1;
  for (int step = 1; step <= kWalkSteps; ++step) {
    next_chances_.reset(draft.size());
    int work = 0;
    for (int node : chances_.touched()) {
      const auto& ends = links.at(node);
      if ((work += size_of(ends)) > budget) break;
      const float share = chances_[node] / std::max(size_of(ends), 1);
      for (Links::End end : ends) next_chances_.touch(end.node) += share;
    }
    std::swap(chances_, next_chances_);
    for (int node : chances_.touched()) {
      Walk& reached = walk.touch(node);
      if (reached.distance == 0) reached.distance = step;
      // Each ratio is the mean of two steps, as a tree's nodes are reached every other step.
      const float half_ratio = chances_[node] * links.size() / size_of(links.at(node));
      if (step > 1)
        (step < kWalkSteps - 1 ? reached.short_ratio : reached.long_ratio) += half_ratio;
    }
  }
  community = unfinished_community = 0;
  for (int node : walk.touched()) {
    community += walk[node].long_ratio > 1;
    unfinished_community += walk[node].long_ratio > 1 && !draft.node(node).is_finished;
  }
}

void Survey::find_overlaps(const Draft& draft) {
  const std::vector<int>& open = draft.open_edge();
  overlap.reset(draft.size());
  is_open_.reset(draft.size());
  for (int node : open) is_open_.touch(node) = true;
  open_edge = {};
  visit_within_budget(draft.node(open.back()).edges, [&](int edge) {
    const Span members = draft.members()[edge];
    const auto is_open = [&](int node) { return is_open_[node]; };
    if (std::count_if(members.begin(), members.end(), is_open) == size_of(open)) {
      ++open_edge.edges;
      open_edge.is_duplicate |= members.size() == size_of(open);
      for (int member : members) {
        ++overlap.touch(member).edges;
        overlap.touch(member).is_duplicate |= members.size() == size_of(open) + 1;
      }
    }
    return members.size();
  });
}

void Survey::find_places(const Draft& draft) {
  const int anchor = draft.anchor(), start = draft.starts().back();
  place.reset(draft.size());
  int node = draft.node(anchor).next;
  for (int count = 1; count <= kRingPlaces && node != anchor; node = draft.node(node).next) {
    place.touch(node).on_ring = count++;
  }
  node = draft.node(anchor).parent;
  for (int count = 1; count <= kAncestors && node != Draft::kNone; node = draft.node(node).parent) {
    place.touch(node).above_anchor = count++;
  }
  const auto rank_rim = [&](int from, int direction, int Place::* rank, int sign) {
    for (int at = 0, count = 0; at < kRimSearch && count < kRimPlaces; ++at) {
      const int next = from + at * direction;
      if (next < start || next >= draft.size()) return;
      if (draft.links().rim_links(next) > 0) place.touch(next).*rank = sign * ++count;
    }
  };
  rank_rim(draft.pivot(), 1, &Place::on_rim, 1);
  rank_rim(draft.pivot() - 1, -1, &Place::on_rim, -1);
  rank_rim(draft.size() - 1, -1, &Place::among_newest, 1);
  rim_behind = rim_ahead = loose_ends = 0;
  for (node = std::max(start, draft.size() - kRimSearch); node < draft.size(); ++node) {
    if (draft.links().rim_links(node) == 0) continue;
    ++(node < draft.pivot() ? rim_behind : rim_ahead);
    loose_ends += draft.links().at(node).size() <= 2;
  }
  if (draft.edges().empty()) return;
  for (int member : draft.members()[draft.members().size() - 1]) {
    place.touch(member).in_last_edge = true;
  }
}

}  // namespace isalhg
