// A bound on work that is counted, not timed, so that the same input always gives the same result.
#pragma once

#include <cstddef>

#include "core/base/interrupt.h"

namespace maptile {

struct TooTangled {};

class WorkLimit {
 public:
  explicit WorkLimit(size_t steps) : left_(steps) {}

  // A step is a few nanoseconds. Throws TooTangled, and polls for interrupts.
  void spend(size_t steps) {
    if (steps > left_) throw TooTangled{};
    if ((left_ - steps) >> kPollBits != left_ >> kPollBits) poll_interrupt();
    left_ -= steps;
  }

 private:
  static constexpr int kPollBits = 16;

  size_t left_;
};

}  // namespace maptile
