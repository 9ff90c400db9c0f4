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
    Set(std::move(next), [] {});
  }
  // To every reader, the new value and the effect of `together` appear at the same moment.
  template <typename Step>
  void Set(std::shared_ptr<const Value> next, const Step& together) {
    const std::scoped_lock lock(mutex_);
    value_.swap(next);
    together();
  }

 private:
  mutable std::mutex mutex_;
  std::shared_ptr<const Value> value_;
};

}  // namespace plimsoll
