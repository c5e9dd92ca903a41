// The errors that the bindings turn into Python's, and the size limits behind them.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace isalhg {

struct InputError : std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};
struct LimitError : InputError {
  using InputError::InputError;
};
struct BudgetError : LimitError {
  using LimitError::LimitError;
};

constexpr int kMaxArity = 100'000;
constexpr int kMaxNodes = 10'000'000;
constexpr int kMaxIncidences = 100'000'000;
constexpr int kMaxInstructions = 200'000'000;

inline std::string past_limit(int limit, const char* what) {
  std::string digits = std::to_string(limit);
  for (int at = static_cast<int>(digits.size()) - 3; at > 0; at -= 3) digits.insert(at, ",");
  return "past the limit of " + digits + " " + what;
}

inline void check_limit(int64_t value, int limit, const char* what) {
  if (value > limit) throw LimitError(past_limit(limit, what));
}

}  // namespace isalhg
