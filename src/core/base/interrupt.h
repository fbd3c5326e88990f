// How long loops learn that their work is no longer wanted.
#pragma once

namespace maptile {

// The host's check, which cancels the work by throwing.
inline void (*interrupt_hook)() = nullptr;

// Call at least every few milliseconds of work.
inline void poll_interrupt() {
  if (interrupt_hook != nullptr) interrupt_hook();
}

// For loops whose steps take nanoseconds.
inline void poll_interrupt_at(unsigned long step) {
  if (step % 4096 == 4095) poll_interrupt();
}

// Wraps a comparator so that a long sort can be cancelled.
template <typename Less>
auto interruptible(Less less) {
  return [less](const auto& a, const auto& b) {
    static unsigned long comparisons = 0;
    poll_interrupt_at(comparisons++);
    return less(a, b);
  };
}

}  // namespace maptile
