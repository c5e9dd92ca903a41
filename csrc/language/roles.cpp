#include "language/roles.hpp"

#include <algorithm>
#include <vector>

#include "language/labels.hpp"

namespace isalhg {

std::string respell_roles(std::string_view word) {
  std::vector<std::string> roles;
  for (size_t start = 0, stop; start < word.size(); start = stop + 1) {
    stop = std::min(word.find(kRoleSeparator, start), word.size());
    if (stop > start) roles.push_back(respell(word.substr(start, stop - start)));
  }
  std::sort(roles.begin(), roles.end(), role_precedes);
  roles.erase(std::unique(roles.begin(), roles.end()), roles.end());
  std::string joined;
  for (const std::string& role : roles) {
    if (!joined.empty()) joined += kRoleSeparator;
    joined += role;
  }
  return joined;
}

}  // namespace isalhg
