#pragma once

#include <atomic>
#include <chrono>
#include <mutex>

namespace plimsoll {

// A mutex whose first waiter spins for a while before it sleeps. The kernel may wake a sleeper on
// the core of the thread that unlocked, and one of the two then waits milliseconds for its turn.
class SpinningMutex {
 public:
  // NOLINTBEGIN(readability-identifier-naming): The standard's lock guards need these names.
  void lock() {
    if (!mutex_.try_lock()) [[unlikely]] {
      Wait();
    }
  }
  void unlock() { mutex_.unlock(); }
  // NOLINTEND(readability-identifier-naming)

 private:
  static constexpr std::chrono::microseconds kLongestSpin{500};

  [[gnu::noinline]] void Wait() {
    // Later waiters sleep at once, since their spinning could keep the holder off its core.
    if (has_waiter_.exchange(true)) return mutex_.lock();
    const auto end = std::chrono::steady_clock::now() + kLongestSpin;
    while (!mutex_.try_lock()) {
      if (std::chrono::steady_clock::now() < end) continue;
      mutex_.lock();
      break;
    }
    has_waiter_ = false;
  }

  std::mutex mutex_;
  std::atomic<bool> has_waiter_ = false;
};

}  // namespace plimsoll
