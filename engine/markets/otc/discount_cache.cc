#include "plimsoll/engine/markets/otc/discount_cache.h"

#include <algorithm>
#include <utility>

namespace plimsoll {
namespace {

// This holds ten years of business days on a few curves. More would only cost time to set up.
constexpr size_t kMostSlots = 8192;

}  // namespace

DiscountCache::DiscountCache(const FactorVectors& source, size_t curves, VectorPool& pool,
                             size_t bytes)
    : source_(source),
      slots_(std::min(bytes / (pool.length() * sizeof(double)), kMostSlots)),
      by_key_(slots_.empty() ? 0 : curves * kCachedDays) {
  for (Slot& slot : slots_) slot.factors = pool.Take<double>();
}

DiscountCache::Lease DiscountCache::Find(CurveId curve, int days, std::span<double> spare) {
  const int key = (curve * kCachedDays) + days;
  Slot* slot = nullptr;
  if (!slots_.empty() && days >= 0 && days < kCachedDays) {
    const std::scoped_lock lock(mutex_);
    if (Slot* hit = by_key_[static_cast<size_t>(key)]) {
      hit->used_lately = true;
      hit->readers.fetch_add(1, std::memory_order_relaxed);
      return {hit->factors.get(), hit};
    }
    slot = Evict();
  }
  if (slot == nullptr) {
    source_.Discount(curve, days, spare);
    return {spare.data(), nullptr};
  }
  // The vector is worked out without the lock. If another thread got there first, its copy stays.
  source_.Discount(curve, days, {slot->factors.get(), spare.size()});
  const std::scoped_lock lock(mutex_);
  if (Slot*& entry = by_key_[static_cast<size_t>(key)]; entry == nullptr) {
    entry = slot;
    slot->key = key;
  }
  return {slot->factors.get(), slot};
}

// Frees a slot by the clock algorithm. The slot comes back leased, and no key leads to it. The
// result is null if every slot is being read.
DiscountCache::Slot* DiscountCache::Evict() {
  for (size_t step = 0; step < 2 * slots_.size(); ++step) {
    Slot& slot = slots_[hand_];
    hand_ = (hand_ + 1) % slots_.size();
    if (std::exchange(slot.used_lately, false)) continue;
    if (slot.readers.load(std::memory_order_acquire) != 0) continue;
    if (slot.key >= 0) by_key_[static_cast<size_t>(slot.key)] = nullptr;
    slot.key = -1;
    slot.readers.store(1, std::memory_order_relaxed);
    return &slot;
  }
  return nullptr;
}

}  // namespace plimsoll
