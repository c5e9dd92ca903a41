// How the roles of one member are spelled: their labels, joined by commas. The empty word is none.
#pragma once

#include <string>
#include <string_view>

namespace isalhg {

constexpr char kRoleSeparator = ',';

// Shorter words first, so that the places of a tuple stay in order past 9.
inline bool role_precedes(std::string_view a, std::string_view b) {
  return a.size() != b.size() ? a.size() < b.size() : a < b;
}

// The one spelling of a set of roles: each respelled, in order, and only once.
std::string respell_roles(std::string_view word);

}  // namespace isalhg
