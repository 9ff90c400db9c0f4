#pragma once

#include <vector>

#include "plimsoll/engine/ledger/facts.h"

namespace plimsoll {

inline bool IsRefusal(const OrderFact& fact) { return !fact.decision.accepted; }
inline bool IsRefusal(const CollateralFact& fact) { return !fact.accepted; }
inline bool IsRefusal(const OrderChangeFact& fact) {
  return (fact.change.notional || fact.change.price) && !fact.decision.accepted;
}

// A code's last few refused commands, which the monitor collects. They do not survive a restart.
class RecentRefusals {
 public:
  static constexpr size_t kKept = 16;

  struct Refusal {
    AccountId account;
    std::variant<OrderFact, OrderChangeFact, CollateralFact> fact;
  };

  template <typename Kind>
  void AddIfRefusal(const AccountId& account, const Kind& fact) {
    if constexpr (requires { IsRefusal(fact); }) {
      if (!IsRefusal(fact)) return;
      if (ring_.size() < kKept) ring_.emplace_back();
      ring_[count_++ % kKept] = {account, fact};
    }
  }

  // How many refusals there have been in all, including those that are no longer kept.
  uint64_t count() const { return count_; }

  // The kept refusals that came after the first `seen`, oldest first.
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
