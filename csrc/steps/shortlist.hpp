// The few nodes that a step is likely to pick. The step after a look far offers all the others.
#pragma once

#include <vector>

#include "steps/survey.hpp"

namespace isalhg {

class Shortlist {
 public:
  void draw_up(const Draft& draft, const Survey& survey);

  const std::vector<int>& nodes() const { return listed_.touched(); }
  bool has(int node) const { return listed_[node]; }

 private:
  ByNode<char> listed_;
};

}  // namespace isalhg
