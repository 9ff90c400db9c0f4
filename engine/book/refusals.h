#pragma once

#include <vector>

#include "plimsoll/engine/ledger/facts.h"

namespace plimsoll {

inline bool IsRefusal(const OrderFact& fact) { return !fact.decision.accepted; }
inline bool IsRefusal(const CollateralFact& fact) { return !fact.accepted; }
inline bool IsRefusal(const OrderChangeFact& fact) {
  return (fact.change.notional || fact.change.price) && !fact.decision.accepted;
}

// A code's last few refused commands, for whoever looks in now and then. They are not stored.
class RecentRefusals {
 public:
  static constexpr size_t kKept = 16;

  struct Refusal {
    AccountId account;
    std::variant<OrderFact, OrderChangeFact, CollateralFact> fact;
  };

  void Add(Refusal refusal) {
    if (ring_.size() < kKept) ring_.emplace_back();
    ring_[count_++ % kKept] = std::move(refusal);
  }

  uint64_t count() const { return count_; }  // of all that there have been

  // Oldest first.
  std::vector<Refusal> After(uint64_t seen) const {
    const uint64_t first = std::max(std::min(seen, count_), count_ - ring_.size());
    std::vector<Refusal> refusals;
    refusals.reserve(count_ - first);
    for (uint64_t next = first; next < count_; ++next) refusals.push_back(ring_[next % kKept]);
    return refusals;
  }

 private:
  std::vector<Refusal> ring_;
  uint64_t count_ = 0;
};

}  // namespace plimsoll
