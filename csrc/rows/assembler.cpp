#include "rows/assembler.hpp"

#include <algorithm>

#include "language/errors.hpp"
#include "language/scratch.hpp"

namespace isalhg {
namespace {

constexpr int kNone = -1, kKnownNumbers = 256;

Stretch members_of_row(const Column& edges, int64_t row) {
  return {edges.lists[edges.rows[row]], edges.lists[edges.rows[row + 1]]};
}

// With repeated members, such rows may be a matrix or an index, which gets a warning.
bool are_equally_long(const Column& edges, int64_t row) {
  const Stretch lists = edges.of_row(row);
  const int64_t size = edges.of_list(lists.first).size();
  for (int64_t list = lists.first; list < lists.last; ++list) {
    if (edges.of_list(list).size() != size) return false;
  }
  return size > 2;
}

}  // namespace

Assembler::Assembler(const GraphColumns& columns)
    : columns_(columns), known_names_(columns.words.size() + kKnownNumbers, kNone) {}

bool Assembler::run(int64_t row, AssembledRow& result) {
  const Column& edges = columns_.edges;
  Lists members;
  if (!edges.is_given(row) || members_of_row(edges, row).size() > kMaxIncidences) return false;
  if (!number_nodes(row, result.ids) || !list_members(row, members)) return false;
  forget_names();
  const int given = size_of(members.items), num_nodes = static_cast<int>(num_nodes_);
  result.empty_edges = static_cast<int>(edges.of_row(row).size() - members.size());
  if (columns_.is_ordered || columns_.roles.is_given(row)) {
    std::vector<int> roles;
    if (!list_roles(row, roles)) return false;
    result.graph = Graph(num_nodes, members, roles, names_);
    result.repeated_members = 0;
    if (!columns_.is_ordered && size_of(result.graph.edges.items) < given) return false;
  } else {
    result.graph = Graph(num_nodes, std::move(members));
    result.repeated_members = given - size_of(result.graph.edges.items);
    if (result.repeated_members > 0 && are_equally_long(edges, row)) return false;
  }
  return label(row, result.graph);
}

bool Assembler::number_nodes(int64_t row, std::vector<int64_t>& ids) {
  const Column &edges = columns_.edges, &counts = columns_.num_nodes, &nodes = columns_.nodes;
  const bool has_count = counts.is_given(row);
  const int64_t count = has_count ? counts.codes[counts.rows[row]] : 0;
  ids.clear();
  ids_are_nodes_ = true;
  if (nodes.is_given(row)) {
    num_nodes_ = nodes.of_row(row).size();
    if (!collect_ids(nodes, nodes.of_row(row), ids)) return false;
    if (num_nodes_ != nodes.of_row(row).size() || (has_count && count != num_nodes_)) return false;
  } else if (has_count) {
    num_nodes_ = count;
  } else if (columns_.node_labels.is_given(row)) {
    num_nodes_ = columns_.node_labels.of_row(row).size();
  } else if (!collect_ids(edges, members_of_row(edges, row), ids)) {
    return false;
  }
  return num_nodes_ > 0 && num_nodes_ <= kMaxNodes;
}

// Integers are numbered in ascending order. Among texts, all ids keep their order.
bool Assembler::collect_ids(const Column& column, Stretch stretch, std::vector<int64_t>& ids) {
  int64_t lowest = 0, highest = -1;
  for (int64_t at = stretch.first; at < stretch.last; ++at) {
    lowest = std::min(lowest, column.meaning(at));
    highest = std::max(highest, column.meaning(at));
  }
  if (lowest == Column::kUnusable) return false;
  if (lowest == 0 && highest < stretch.size()) {
    Scratch<char> is_used(highest + 1, false);
    for (int64_t at = stretch.first; at < stretch.last; ++at) is_used[column.meaning(at)] = true;
    num_nodes_ = std::count(is_used.data(), is_used.data() + highest + 1, true);
    if (num_nodes_ == highest + 1) return true;
  }
  ids_are_nodes_ = false;
  // Clearing takes as long as the largest row did.
  if (node_of_id_.bucket_count() > 1024) node_of_id_ = decltype(node_of_id_)();
  node_of_id_.clear();
  for (int64_t at = stretch.first; at < stretch.last; ++at) {
    const int64_t id = column.meaning(at);
    if (node_of_id_.try_emplace(id, size_of(ids)).second) ids.push_back(id);
  }
  if (lowest == 0) {
    std::sort(ids.begin(), ids.end());
    for (int node = 0; node < size_of(ids); ++node) node_of_id_[ids[node]] = node;
  }
  num_nodes_ = size_of(ids);
  return true;
}

int Assembler::node_of(int64_t id) const {
  if (ids_are_nodes_) return id >= 0 && id < num_nodes_ ? static_cast<int>(id) : kNone;
  const auto found = node_of_id_.find(id);
  return found == node_of_id_.end() ? kNone : found->second;
}

bool Assembler::list_members(int64_t row, Lists& members) const {
  const Column& edges = columns_.edges;
  const Stretch lists = edges.of_row(row), all = members_of_row(edges, row);
  members.items.resize(all.size());
  for (int64_t at = all.first; at < all.last; ++at) {
    if ((members.items[at - all.first] = node_of(edges.meaning(at))) == kNone) return false;
  }
  members.offsets.reserve(lists.size() + 1);
  for (int64_t list = lists.first; list < lists.last; ++list) {
    const Stretch edge = edges.of_list(list);
    if (edge.size() > kMaxArity) return false;
    if (edge.size() > 0) members.offsets.push_back(static_cast<int>(edge.last - all.first));
  }
  return true;
}

bool Assembler::list_roles(int64_t row, std::vector<int>& roles) {
  const Column &edges = columns_.edges, &listed = columns_.roles;
  const bool is_listed = listed.is_given(row);
  const Stretch lists = edges.of_row(row);
  if (is_listed && (columns_.is_ordered || listed.of_row(row).size() != lists.size())) return false;
  for (int64_t edge = 0; edge < lists.size(); ++edge) {
    const int64_t size = edges.of_list(lists.first + edge).size();
    const Stretch own = is_listed ? listed.of_list(listed.rows[row] + edge) : Stretch{0, size};
    if (own.size() != size) return false;
    for (int64_t at = own.first; at < own.last; ++at) {
      roles.push_back(name_of(is_listed ? listed.meaning(at) : at));
      if (roles.back() == kNone) return false;
    }
  }
  return true;
}

bool Assembler::label(int64_t row, Graph& graph) {
  const Column &of_nodes = columns_.node_labels, &of_edges = columns_.edge_labels;
  if (of_nodes.is_given(row)) {
    const Stretch labels = of_nodes.of_row(row);
    if (labels.size() != num_nodes_) return false;
    const Column& nodes = columns_.nodes;
    const bool follow_nodes = nodes.is_given(row);
    graph.node_labels.resize(num_nodes_);
    for (int64_t at = 0; at < num_nodes_; ++at) {
      const int64_t node = follow_nodes ? node_of(nodes.meaning(nodes.rows[row] + at)) : at;
      graph.node_labels[node] = name_of(of_nodes.meaning(labels.first + at));
      if (graph.node_labels[node] == kNone) return false;
    }
  }
  if (of_edges.is_given(row)) {
    const Stretch labels = of_edges.of_row(row), lists = columns_.edges.of_row(row);
    if (labels.size() != lists.size()) return false;
    graph.edge_labels.reserve(graph.edges.size());
    for (int64_t at = 0; at < lists.size(); ++at) {
      if (columns_.edges.of_list(lists.first + at).size() == 0) continue;
      graph.edge_labels.push_back(name_of(of_edges.meaning(labels.first + at)));
      if (graph.edge_labels.back() == kNone) return false;
    }
  }
  graph.name_labels(names_);
  return true;
}

int Assembler::name_of(int64_t meaning) {
  if (meaning == Column::kUnusable) return kNone;
  if (meaning >= kKnownNumbers) return name_index_.intern(std::to_string(meaning), names_);
  const size_t place = columns_.words.size() + meaning;
  if (known_names_[place] == kNone) {
    const std::string word = meaning < 0 ? columns_.words[~meaning] : std::to_string(meaning);
    known_names_[place] = name_index_.intern(word, names_);
    known_meanings_.push_back(place);
  }
  return known_names_[place];
}

// Each graph takes time for every name that is kept.
void Assembler::forget_names() {
  constexpr size_t kMostKept = 128;
  if (names_.size() <= kMostKept) return;
  name_index_.clear(names_);
  for (size_t place : known_meanings_) known_names_[place] = kNone;
  known_meanings_.clear();
}

}  // namespace isalhg
