#pragma once

#include <memory>
#include <mutex>

namespace plimsoll {

// An immutable value that is replaced whole. A reader keeps the version that it got for as long as
// it likes. Thread-safe.
template <typename Value>
class Published {
 public:
  explicit Published(std::shared_ptr<const Value> first = std::make_shared<Value>())
      : value_(std::move(first)) {}

  std::shared_ptr<const Value> Get() const {
    const std::scoped_lock lock(mutex_);
    return value_;
  }

  // The old value is freed after the lock is released.
  void Set(std::shared_ptr<const Value> next) {
    const std::scoped_lock lock(mutex_);
    value_.swap(next);
  }

 private:
  mutable std::mutex mutex_;
  std::shared_ptr<const Value> value_;
};

}  // namespace plimsoll
