#include "steps/shortlist.hpp"

namespace isalhg {
namespace {

// A sweep's pivot joins nodes all over its community; the other orders stay near the anchor.
constexpr int kLength = 24, kLengthInSweep = 64;

}  // namespace

void Shortlist::draw_up(const Draft& draft, const Survey& survey) {
  listed_.reset(draft.size());
  if (draft.num_picks() == 0) return;
  const bool in_sweep = draft.alphabet().order == Order::kSweep;
  const bool seeks_anchor = draft.phase() == Draft::Phase::kAnchor;
  const int length = in_sweep && !seeks_anchor ? kLengthInSweep : kLength;
  const auto add_if = [&](const std::vector<int>& pool, auto wanted) {
    for (int node : pool) {
      if (size_of(nodes()) == length) return;
      if (draft.may_pick(node) && !draft.node(node).is_finished && wanted(node)) {
        listed_.touch(node) = true;
      }
    }
  };
  const auto any = [](int) { return true; };
  const auto& places = survey.place;
  const auto &to_anchor = survey.to_anchor, &to_recent = survey.to_recent;
  const auto is_rim = [](const Survey::Relation& to) { return to.sides == 0 || to.sides == 1; };

  if (seeks_anchor && !in_sweep) {
    add_if(places.touched(), [&](int node) {
      const Survey::Place& place = places[node];
      return (place.on_rim >= -4 && place.on_rim != 0) || place.in_last_edge ||
             (place.above_anchor > 0 && place.above_anchor <= 4) ||
             (place.among_newest > 0 && place.among_newest <= 4);
    });
    add_if(places.touched(), [&](int node) { return places[node].on_rim < 0; });
    add_if(places.touched(), [&](int node) { return places[node].above_anchor > 0; });
  } else if (!seeks_anchor) {
    add_if(to_anchor.touched(), [&](int node) { return is_rim(to_anchor[node]); });
    add_if(to_anchor.touched(), [&](int node) { return to_anchor[node].rim_paths > 0; });
    add_if(to_recent.touched(), [&](int node) { return to_recent[node].shared_edges > 0; });
    add_if(to_anchor.touched(), any);
    add_if(survey.walk.touched(), [&](int node) { return survey.walk[node].long_ratio > 1; });
  }
  add_if(places.touched(), any);
}

}  // namespace isalhg
