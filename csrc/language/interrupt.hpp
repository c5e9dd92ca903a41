// Lets a long computation be stopped from outside.
#pragma once

#include <cstdint>
#include <functional>

namespace isalhg {

class Interrupt {
 public:
  // Called now and then; it stops the computation by throwing.
  std::function<void()> poll;

  // Reports roughly `work` inner-loop steps.
  void tick(int64_t work) {
    if ((until_poll_ -= work) > 0) return;
    until_poll_ = kWorkBetweenPolls;
    if (poll) poll();
  }

 private:
  static constexpr int64_t kWorkBetweenPolls = 1 << 18;
  int64_t until_poll_ = kWorkBetweenPolls;
};

}  // namespace isalhg
