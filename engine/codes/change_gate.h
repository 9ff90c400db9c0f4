#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>

namespace plimsoll {

// Lets commands change their codes until a change of many codes is ready to commit, and then makes
// them wait for its outcome. Thread-safe.
class ChangeGate {
 public:
  // Gives false once the gate has been closed. After true, the caller must call Leave.
  bool TryEnter() {
    const std::scoped_lock lock(mutex_);
    inside_ += is_closed_ ? 0 : 1;
    return !is_closed_;
  }
  void Leave() {
    const std::scoped_lock lock(mutex_);
    if (--inside_ == 0 && is_closed_) changed_.notify_all();
  }

  // Returns once every command that entered has left.
  void Close() {
    std::unique_lock lock(mutex_);
    is_closed_ = true;
    changed_.wait(lock, [&] { return inside_ == 0; });
  }

  enum class Outcome : uint8_t { kUndecided, kCommitted, kAbandoned };

  // Only the first call counts.
  void Decide(Outcome outcome) {
    const std::scoped_lock lock(mutex_);
    if (outcome_ == Outcome::kUndecided) outcome_ = outcome;
    changed_.notify_all();
  }
  Outcome outcome() const { return outcome_; }
  void WaitForOutcome() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return outcome_ != Outcome::kUndecided; });
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  int inside_ = 0;
  bool is_closed_ = false;
  std::atomic<Outcome> outcome_ = Outcome::kUndecided;
};

}  // namespace plimsoll
