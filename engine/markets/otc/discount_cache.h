#pragma once

#include <atomic>
#include <mutex>
#include <span>
#include <utility>
#include <vector>

#include "plimsoll/engine/markets/otc/factor_vectors.h"

namespace plimsoll {

// Discount-factor vectors by curve and day, in a fixed amount of memory. Thread-safe, and
// allocates nothing once built. A hit and a miss give the same bits.
class DiscountCache {
  struct Slot {
    std::atomic<int> readers = 0;
    bool used_lately = false;
    int key = -1;
    VectorPool::Vector<double> factors;
  };

 public:
  // Keeps a vector from being evicted while it is read.
  class Lease {
   public:
    Lease(const double* factors, Slot* slot) : factors_(factors), slot_(slot) {}
    Lease(const Lease&) = delete;
    Lease(Lease&& other) noexcept
        : factors_(other.factors_), slot_(std::exchange(other.slot_, nullptr)) {}
    Lease& operator=(const Lease&) = delete;
    ~Lease() {
      if (slot_ != nullptr) slot_->readers.fetch_sub(1, std::memory_order_release);
    }

    const double* factors() const { return factors_; }
    bool is_cached() const { return slot_ != nullptr; }

   private:
    const double* factors_;
    Slot* slot_;
  };

  // `source` and `pool` must outlive the cache.
  DiscountCache(const FactorVectors& source, size_t curves, VectorPool& pool, size_t bytes);

  // The result lies in `spare` if the cache cannot hold it.
  Lease Find(CurveId curve, int days, std::span<double> spare);

 private:
  static constexpr int kCachedDays = 50 * 366;

  Slot* Evict();

  const FactorVectors& source_;
  std::mutex mutex_;
  std::vector<Slot> slots_;
  std::vector<Slot*> by_key_;
  size_t hand_ = 0;
};

}  // namespace plimsoll
