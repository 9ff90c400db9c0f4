#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <shared_mutex>

#include "plimsoll/engine/core/prefetch.h"

namespace plimsoll {

// If every order check wrote to one counter or lock, the cores would fight over its cache line. So
// such data is kept in several copies, called stripes, and each thread uses one of them.
inline constexpr size_t kStripes = 8;

// Returns the calling thread's stripe. Threads are given stripes in rotation, so two may share one.
inline size_t ThisThreadsStripe() {
  static std::atomic<size_t> threads = 0;
  thread_local const size_t stripe = threads++ % kStripes;
  return stripe;
}

// Striped holds one T for each stripe, each on a cache line of its own. own() is the calling
// thread's. It does no locking.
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

// StripedMutex is a shared mutex for data that is read all the time and seldom changed. A reader
// locks only its own stripe, and a writer locks them all. A shared lock must be released by the
// thread that took it.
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
