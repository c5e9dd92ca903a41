// The pairs of nodes that share an edge, with their triangles, kept up to date edge by edge.
#pragma once

#include <array>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "language/lists.hpp"

namespace isalhg {

// A link's sides are the faces that it borders. An edge of three or more nodes is a face. A
// two-node edge makes one if it closes a triangle of links that have a side free. So on a mesh
// and on a planar graph alike, the rim is the links with fewer than two sides.
class Links {
 public:
  // Wider edges make no links, whose number would grow with the square of the width.
  static constexpr int kWidest = 16;
  static constexpr int kMostSides = 3;

  struct End {
    int node, link;
  };
  // How many links have 0, 1, 2, and more sides.
  using BySides = std::array<int, kMostSides + 1>;

  void add_node() { nodes_.emplace_back(); }
  void add_edge(Span members);

  int size() const { return size_of(links_); }
  const std::vector<End>& at(int node) const { return nodes_[node].ends; }
  int sides(int link) const { return links_[link].sides; }
  bool is_on_rim(int link) const { return links_[link].sides < 2; }
  int rim_links(int node) const { return by_sides(node)[0] + by_sides(node)[1]; }
  const BySides& by_sides(int node) const { return nodes_[node].by_sides; }
  const BySides& by_sides() const { return by_sides_; }
  int64_t triangles(int node) const { return nodes_[node].triangles; }
  int64_t triangles() const { return triangles_; }

 private:
  struct Link {
    int a, b, sides;
  };
  struct Node {
    std::vector<End> ends;
    BySides by_sides{};
    int64_t triangles = 0;
  };

  int find(int a, int b) const;
  int add_link(int a, int b, bool makes_face);
  void count(const Link& link, int change);
  void add_side(int link);

  std::vector<Link> links_;
  std::vector<Node> nodes_;
  std::unordered_map<uint64_t, int> link_of_pair_;
  BySides by_sides_{};
  int64_t triangles_ = 0;
};

}  // namespace isalhg
