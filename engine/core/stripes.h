#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <shared_mutex>

#include "plimsoll/engine/core/prefetch.h"

// What every check writes to is split in stripes, so that cores do not pass one cache line about.
namespace plimsoll {

inline constexpr size_t kStripes = 8;

// Threads take them in turn.
inline size_t ThisThreadsStripe() {
  static std::atomic<size_t> threads = 0;
  thread_local const size_t stripe = threads++ % kStripes;
  return stripe;
}

template <typename T>
class Striped {
 public:
  T& own() { return stripes_[ThisThreadsStripe()].value; }
  T& operator[](size_t stripe) { return stripes_[stripe].value; }

 private:
  struct alignas(kLineBytes) Stripe {
    T value{};
  };

  std::array<Stripe, kStripes> stripes_;
};

// For what is read all the time and seldom changed.
class StripedMutex {
 public:
  void lock_shared() { stripes_.own().lock_shared(); }
  void unlock_shared() { stripes_.own().unlock_shared(); }
  void lock() {
    for (size_t i = 0; i < kStripes; ++i) stripes_[i].lock();
  }
  void unlock() {
    for (size_t i = 0; i < kStripes; ++i) stripes_[i].unlock();
  }

 private:
  Striped<std::shared_mutex> stripes_;
};

}  // namespace plimsoll
