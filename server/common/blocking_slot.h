#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <utility>

namespace plimsoll {

// A blocking queue with room for one value, so that a slow consumer holds its producers back.
// Thread-safe.
template <typename Value>
class BlockingSlot {
 public:
  // Waits for room, and then stores the value. Returns false if `stop` is requested first.
  bool Give(Value value, const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    if (!changed_.wait(lock, stop, [&] { return !held_; })) return false;
    held_.emplace(std::move(value));
    changed_.notify_all();
    return true;
  }

  // Waits up to `most` for a value, and returns nothing if none comes.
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
