#include "canonical/search.hpp"

#include <algorithm>
#include <limits>
#include <optional>

namespace isalhg {
namespace {

constexpr int kNone = -1;
constexpr int kNever = std::numeric_limits<int>::max();
constexpr uint64_t kEndOfLevel = 0;
// Automorphisms only prune, so forgetting some costs time and never changes the result.
constexpr size_t kMaxStoredMoves = size_t{1} << 24;

struct Move {
  int from, to;
};
using Automorphism = std::vector<Move>;

struct Leaf {
  std::vector<int> order;
  std::vector<uint64_t> trace;
  int fork = kNever;  // The level at which the current path left this leaf's.
};

// How the current path's trace compares so far.
struct Standing {
  bool like_first = true;
  int against_best = 0;
};

struct Level {
  int cell, cell_size;
  int split_count, trace_size;
  Standing standing;
  int favourite;  // Tried first, if there is one; the other children follow by number.
  int child = kNone;
};

// Refines each member of a cell just far enough to find the one with the greatest splits.
class Scout final : SplitObserver {
 public:
  int best_member(Partition& partition, int cell) {
    const Span members = partition.members(cell);
    std::vector<int> vertices(members.begin(), members.end());
    std::sort(vertices.begin(), vertices.end());
    const int split_count = size_of(partition.splits());
    int best = kNone;
    for (int vertex : vertices) {
      trace_.clear();
      ahead_ = best == kNone;
      if (partition.individualise(vertex, *this) && accept(kEndOfLevel) && ahead_) {
        best = vertex;
        greatest_.swap(trace_);
      }
      partition.undo(split_count);
    }
    return best;
  }

 private:
  bool accept(uint64_t split) override {
    const size_t at = trace_.size();
    trace_.push_back(split);
    ahead_ = ahead_ || split > greatest_[at];
    return ahead_ || split == greatest_[at];
  }

  std::vector<uint64_t> trace_, greatest_;
  bool ahead_ = false;
};

class Search final : SplitObserver {
 public:
  Search(const ColouredGraph& graph, Partition& partition, DisjointSets& orbits,
         Interrupt& interrupt)
      : graph_(graph),
        partition_(partition),
        orbits_(orbits),
        interrupt_(interrupt),
        on_path_(graph.size()),
        image_(graph.size(), kNone),
        source_(graph.size(), kNone),
        mark_(graph.size(), kNone) {}

  std::vector<int> run() {
    open_level();
    while (!levels_.empty()) {
      if (!choose_child()) {
        levels_.pop_back();
      } else if (!partition_.individualise(levels_.back().child, *this) || !accept(kEndOfLevel)) {
        continue;
      } else if ((standing_.like_first && skip_if_image_of(first_)) ||
                 (standing_.against_best == 0 && !best_is_first_ && skip_if_image_of(best_))) {
        continue;
      } else if (partition_.is_discrete()) {
        visit_leaf();
      } else {
        open_level();
      }
    }
    return std::move(best_.order);
  }

 private:
  bool has_leaf() const { return !first_.order.empty(); }

  bool accept(uint64_t split) override {
    const size_t at = trace_.size();
    trace_.push_back(split);
    if (!has_leaf()) return true;
    standing_.like_first = standing_.like_first && first_.trace[at] == split;
    if (standing_.against_best == 0 && split != best_.trace[at]) {
      standing_.against_best = split > best_.trace[at] ? 1 : -1;
    }
    return standing_.like_first || standing_.against_best >= 0;
  }

  void open_level() {
    const int cell = first_largest_cell();
    // Ahead of the best leaf nothing prunes, and each level could be overtaken again and again.
    const int favourite =
        standing_.against_best > 0 ? Scout().best_member(partition_, cell) : kNone;
    levels_.push_back({cell, partition_.cell_size(cell), size_of(partition_.splits()),
                       size_of(trace_), standing_, favourite});
  }

  // Large cells keep the tree shallow; with small ones, projective planes take exponential time.
  int first_largest_cell() const {
    const int n = graph_.size();
    if (!levels_.empty()) {
      // Cells only shrink, so one as large as the parent's target can only come after it.
      const Level& parent = levels_.back();
      for (int cell = parent.cell; cell < n; cell += partition_.cell_size(cell)) {
        if (partition_.cell_size(cell) == parent.cell_size) return cell;
      }
    }
    int largest = 0;
    for (int cell = 0; cell < n; cell += partition_.cell_size(cell)) {
      if (partition_.cell_size(cell) > partition_.cell_size(largest)) largest = cell;
    }
    interrupt_.tick(n);
    return largest;
  }

  // Returns to the deepest level and picks its next vertex that is the smallest of its orbit.
  bool choose_child() {
    Level& level = levels_.back();
    const int depth = size_of(levels_) - 1, previous = level.child;
    partition_.undo(level.split_count);
    trace_.resize(level.trace_size);
    standing_ = level.standing;
    DisjointSets* orbits = nullptr;
    if (previous != kNone) {
      on_path_[previous] = false;
      // On the first path, every automorphism found so far fixes the vertices above.
      orbits = depth <= first_.fork ? &orbits_ : orbits_fixing_path();
      first_.fork = std::min(first_.fork, depth);
      best_.fork = std::min(best_.fork, depth);
    }
    const int next = previous == kNone && level.favourite != kNone ? level.favourite
                                                                   : next_by_number(level, orbits);
    if (next == kNever) return false;
    on_path_[level.child = next] = true;
    return true;
  }

  int next_by_number(const Level& level, DisjointSets* orbits) const {
    const int after = level.child == level.favourite ? kNone : level.child;
    int next = kNever;
    for (int vertex : partition_.members(level.cell)) {
      if (vertex <= after || vertex > next || vertex == level.favourite) continue;
      if (!orbits || orbits->find(vertex) == vertex) next = vertex;
    }
    interrupt_.tick(level.cell_size);
    return next;
  }

  DisjointSets* orbits_fixing_path() {
    DisjointSets* found = nullptr;
    for (const Automorphism& moves : automorphisms_) {
      if (std::any_of(moves.begin(), moves.end(), [&](Move m) { return on_path_[m.from]; })) {
        continue;
      }
      if (!found) (found = &path_orbits_)->reset(graph_.size());
      for (const auto [from, to] : moves) {
        if (partition_.cell_of(from) == levels_.back().cell) found->join(from, to);
      }
    }
    interrupt_.tick(stored_moves_);
    return found;
  }

  // If an automorphism takes `leaf`'s path to this one, all below their fork has been seen.
  bool skip_if_image_of(const Leaf& leaf) {
    if (!has_leaf()) return false;
    // Trying at doubling depths keeps the failed tries linear in the length of the path.
    const int below_fork = size_of(levels_) - leaf.fork;
    if (!partition_.is_discrete() && (below_fork & (below_fork - 1)) != 0) return false;
    Automorphism moves = guess_automorphism(leaf);
    const bool holds = keeps_neighbours(moves);
    for (const auto [from, to] : moves) image_[from] = source_[to] = kNone;
    if (!holds) return false;
    for (const auto [from, to] : moves) orbits_.join(from, to);
    if (stored_moves_ + moves.size() <= kMaxStoredMoves) {
      stored_moves_ += moves.size();
      automorphisms_.push_back(std::move(moves));
    }
    for (; size_of(levels_) > leaf.fork + 1; levels_.pop_back()) {
      on_path_[levels_.back().child] = false;
    }
    return true;
  }

  // Matches the one-vertex cells made since the fork, and leaves in place all that it can. This
  // finds a small local symmetry without the descent to a leaf.
  Automorphism guess_automorphism(const Leaf& leaf) {
    Automorphism moves;
    const auto add = [&](int from, int to) {
      image_[from] = to;
      source_[to] = from;
      moves.push_back({from, to});
    };
    const auto& splits = partition_.splits();
    for (int at = levels_[leaf.fork].split_count; at < size_of(splits); ++at) {
      for (int cell : {splits[at].parent, splits[at].cell}) {
        const int from = leaf.order[cell], to = partition_.order()[cell];
        if (partition_.cell_size(cell) == 1 && from != to && image_[from] == kNone) add(from, to);
      }
    }
    for (int at = 0, matched = size_of(moves); at < matched; ++at) {
      const int chain_end = moves[at].to;
      if (image_[chain_end] != kNone) continue;
      int chain_start = chain_end;
      while (source_[chain_start] != kNone) chain_start = source_[chain_start];
      add(chain_end, chain_start);
    }
    return moves;
  }

  bool keeps_neighbours(const Automorphism& moves) {
    for (const auto [from, to] : moves) {
      // Chains stay inside a cell of the fork's partition, so colours and degrees already agree.
      for (int neighbour : graph_.neighbours[to]) mark_[neighbour] = to;
      for (int neighbour : graph_.neighbours[from]) {
        if (mark_[image_[neighbour] == kNone ? neighbour : image_[neighbour]] != to) return false;
      }
    }
    return true;
  }

  void visit_leaf() {
    if (standing_.against_best < 0) return;
    std::optional<Certificate> certificate;
    if (has_leaf() && standing_.against_best == 0) {
      if (!best_certificate_) best_certificate_.emplace(graph_, best_.order);
      certificate.emplace(graph_, partition_.order());
      if (!(*best_certificate_ < *certificate)) return;
    }
    best_certificate_ = std::move(certificate);
    best_ = {partition_.order(), trace_};
    for (Level& level : levels_) level.standing.against_best = 0;
    best_is_first_ = !has_leaf();
    if (best_is_first_) first_ = best_;
  }

  const ColouredGraph& graph_;
  Partition& partition_;
  DisjointSets& orbits_;
  Interrupt& interrupt_;

  std::vector<Level> levels_;
  std::vector<uint64_t> trace_;
  Standing standing_;
  std::vector<char> on_path_;
  Leaf first_, best_;
  bool best_is_first_ = true;
  std::optional<Certificate> best_certificate_;

  std::vector<Automorphism> automorphisms_;
  size_t stored_moves_ = 0;
  DisjointSets path_orbits_;
  std::vector<int> image_, source_, mark_;
};

}  // namespace

std::vector<int> search_canonical_order(const ColouredGraph& graph, Partition& partition,
                                        DisjointSets& orbits, Interrupt& interrupt) {
  return Search(graph, partition, orbits, interrupt).run();
}

}  // namespace isalhg
