#pragma once

#include <atomic>
#include <cstdint>

namespace plimsoll {

// A mutex that threads get in the order in which they asked for it. With std::mutex, a thread that
// locks again as soon as it has unlocked can keep the others out for ever.
class FairMutex {
 public:
  // NOLINTBEGIN(readability-identifier-naming): The standard's lock guards need these names.
  void lock() {
    const uint32_t ticket = next_ticket_++;
    for (uint32_t now = serving_; now != ticket; now = serving_) serving_.wait(now);
  }
  void unlock() {
    ++serving_;
    serving_.notify_all();
  }
  // NOLINTEND(readability-identifier-naming)

 private:
  std::atomic<uint32_t> next_ticket_ = 0;
  std::atomic<uint32_t> serving_ = 0;
};

}  // namespace plimsoll
