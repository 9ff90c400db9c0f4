#pragma once

#include <vector>

#include "plimsoll/engine/ledger/facts.h"

namespace plimsoll {

inline bool IsRefusal(const OrderFact& fact) { return !fact.decision.accepted; }
inline bool IsRefusal(const CollateralFact& fact) { return !fact.accepted; }
inline bool IsRefusal(const OrderChangeFact& fact) {
  return (fact.change.notional || fact.change.price) && !fact.decision.accepted;
}

// The last few events of one kind on a code, which the monitor collects. They do not survive a
// restart.
template <typename Event>
class RecentEvents {
 public:
  static constexpr size_t kKept = 16;

  void Add(Event event) {
    if (ring_.size() < kKept) ring_.emplace_back();
    ring_[count_++ % kKept] = std::move(event);
  }
  // How many there have been in all, including those that are no longer kept.
  uint64_t count() const { return count_; }
  // The kept events that came after the first `seen`, oldest first.
  std::vector<Event> After(uint64_t seen) const {
    const uint64_t first = std::max(std::min(seen, count_), count_ - ring_.size());
    std::vector<Event> events;
    events.reserve(count_ - first);
    for (uint64_t next = first; next < count_; ++next) events.push_back(ring_[next % kKept]);
    return events;
  }

 private:
  std::vector<Event> ring_;
  uint64_t count_ = 0;
};

struct Refusal {
  AccountId account;
  std::variant<OrderFact, OrderChangeFact, CollateralFact> fact;
};

struct FlaggedFill {
  AccountId account;
  TradeFact fact;
};

using RecentRefusals = RecentEvents<Refusal>;
using RecentFlaggedFills = RecentEvents<FlaggedFill>;

}  // namespace plimsoll
