#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <utility>

namespace plimsoll {

// Passes values between threads one at a time, so that a slow taker holds the givers back.
template <typename Value>
class Handoff {
 public:
  // False if it is stopped first.
  bool Give(Value value, const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    if (!changed_.wait(lock, stop, [&] { return !held_; })) return false;
    held_.emplace(std::move(value));
    changed_.notify_all();
    return true;
  }

  // Empty if nothing comes in that time.
  std::optional<Value> Take(std::chrono::milliseconds most) {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, most, [&] { return held_.has_value(); });
    changed_.notify_all();
    return std::exchange(held_, std::nullopt);
  }

 private:
  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::optional<Value> held_;
};

}  // namespace plimsoll
