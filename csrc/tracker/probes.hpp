// Most merged tokens are some moves and then one edge. Those are checked by table, not by running.
#pragma once

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "tracker/partial_graph.hpp"

namespace isalhg {

// For vocabularies without edge labels or roles.
class Probes {
 public:
  // The number of the probe for these instructions, or -1 if they have another shape.
  int add(const Instruction* first, const Instruction* last);
  int size() const { return size_of(probes_); }

  // For each probe, whether its edge would be neither aliased nor a duplicate.
  void check(const PartialGraph& graph, char* passes);

 private:
  struct Place {
    int node;
    uint64_t hash;
  };
  struct Probe {
    int pointers;
    bool grows;
  };

  std::map<std::pair<bool, std::vector<int>>, int> numbers_;
  std::vector<Probe> probes_;
  std::vector<int> offsets_;                // Of each pointer of each probe, end to end.
  std::vector<std::pair<int, int>> reach_;  // Each pointer's least and greatest offset.
  std::vector<Place> places_;               // The ring around each pointer.
  std::vector<const Place*> centres_;
};

}  // namespace isalhg
