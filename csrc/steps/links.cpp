#include "steps/links.hpp"

#include <algorithm>

namespace isalhg {
namespace {

uint64_t pair_key(int a, int b) {
  return static_cast<uint64_t>(std::min(a, b)) << 32 | static_cast<uint32_t>(std::max(a, b));
}

}  // namespace

void Links::add_edge(Span members) {
  if (members.size() > kWidest) return;
  for (int second = 1; second < members.size(); ++second) {
    for (int first = 0; first < second; ++first) {
      int link = find(members[first], members[second]);
      if (link < 0) link = add_link(members[first], members[second], members.size() == 2);
      if (members.size() > 2) add_side(link);
    }
  }
}

int Links::find(int a, int b) const {
  const auto found = link_of_pair_.find(pair_key(a, b));
  return found == link_of_pair_.end() ? -1 : found->second;
}

int Links::add_link(int a, int b, bool makes_face) {
  if (at(a).size() > at(b).size()) std::swap(a, b);
  // Of several triangles, the face is the one with the newest link.
  std::pair<int, int> face{-1, -1};
  for (End end : at(a)) {
    const int across = find(end.node, b);
    if (across < 0) continue;
    for (int corner : {a, b, end.node}) ++nodes_[corner].triangles;
    ++triangles_;
    if (is_on_rim(end.link) && is_on_rim(across)) {
      face = std::max(face, {std::max(end.link, across), std::min(end.link, across)});
    }
  }
  const int link = size();
  links_.push_back({a, b, 0});
  count(links_.back(), 1);
  link_of_pair_.emplace(pair_key(a, b), link);
  nodes_[a].ends.push_back({b, link});
  nodes_[b].ends.push_back({a, link});
  if (makes_face && face.first >= 0) {
    for (int border : {link, face.first, face.second}) add_side(border);
  }
  return link;
}

void Links::count(const Link& link, int change) {
  for (BySides* counts : {&by_sides_, &nodes_[link.a].by_sides, &nodes_[link.b].by_sides}) {
    (*counts)[link.sides] += change;
  }
}

void Links::add_side(int link) {
  if (links_[link].sides == kMostSides) return;
  count(links_[link], -1);
  ++links_[link].sides;
  count(links_[link], 1);
}

}  // namespace isalhg
