// From a string to its steps, and from a draft back to a string.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "steps/draft.hpp"

namespace isalhg {

// The anchor of each edge is the node under pointer 1. The last step is the end, and none is a
// look far: that depends on the shortlist. A string that starts with `W` has a scaffold, up to its
// next `W`. Throws InputError.
std::vector<Step> steps_of(std::string_view text, const Alphabet& alphabet);

// It has the draft's edges in their order, and numbers the nodes alike.
std::string text_of(const Draft& draft);

}  // namespace isalhg
