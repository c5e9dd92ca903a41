// A whole hypergraph to its string: components, ranks, one of the schemes, and the joining.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "canonical/canoniser.hpp"
#include "canonical/small_refiner.hpp"
#include "encoder/grower.hpp"
#include "encoder/lexmin.hpp"
#include "encoder/random.hpp"
#include "encoder/reach.hpp"
#include "encoder/small_walker.hpp"
#include "encoder/walker.hpp"

namespace isalhg {

enum class Scheme { kGreedy, kLexmin, kSweep, kGrow };

constexpr int64_t kDefaultBudget = 1'000'000'000;

struct Encoding {
  std::string text;
  std::vector<int> node_order;  // The graph's nodes in the order that the text creates them.
  int merged_edges = 0;
  int64_t length = 0;
};

// Keeps its buffers between calls, which is most of the speed on small inputs. One for each thread.
class Encoder {
 public:
  Interrupt interrupt;

  // With `head`, which needs a seed and a graph without duplicate edges, the text is what it left.
  Encoding encode(const Graph& graph, Scheme scheme, std::optional<uint64_t> seed, int64_t budget,
                  const HeadStart* head = nullptr);

 private:
  void take_whole(const Graph& graph);
  void find_components(const Graph& graph);
  void rank(bool uses_reach, Random* random);
  bool refines_apart();
  void sort_edges();
  Encoding encode_component(Scheme scheme, Random* random, Budget& budget);
  Encoding finish_component(Scheme scheme, HeadStart head, Span edges);
  Encoding take_part(const Component& component, std::vector<int> created);
  std::vector<int> ranked_orbits();
  int first_of_highest_degree() const;
  int first_of_mean_degree_or_more() const;

  std::vector<int> distinct_, component_of_, local_;
  DisjointSets connected_;
  Lists nodes_by_component_, edges_by_component_;
  std::vector<Encoding> parts_;

  Component given_, ranked_;
  std::vector<int> node_order_, edge_order_, edge_rank_;
  ColouredGraph levi_;
  SmallRefiner refiner_;
  bool is_rigid_ = false;  // Known to have no symmetry, without `canoniser_`.
  Canoniser canoniser_{interrupt};
  ReachCounter reach_;
  Tape tape_;
  Walker walker_{tape_, interrupt};
  SmallWalker small_walker_{tape_};
  Lexmin lexmin_{ranked_, canoniser_, tape_};
  Grower grower_{tape_, interrupt};
};

// For each node of `a`, its image in `b`.
std::optional<std::vector<int>> find_isomorphism(const Graph& a, const Graph& b,
                                                 Interrupt& interrupt);

}  // namespace isalhg
