#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/core/money.h"
#include "plimsoll/engine/core/names.h"

namespace plimsoll {

// Which orders an account may place. In every state its trades and fills are booked, its
// deposits are taken, and its orders can be cancelled or made smaller. Only an open code may
// withdraw.
enum class Trading : uint8_t { kOpen, kTradeOutOnly, kSuspended };

constexpr Names<Trading, 3> NamesOf(Trading /*tag*/) {
  return {{{Trading::kOpen, "open"},
           {Trading::kTradeOutOnly, "trade_out_only"},
           {Trading::kSuspended, "suspended"}}};
}

// Restricts an account with those below it, cancels all their orders, or does both in one step. An
// account is bound by the strictest of its own restriction and those above it.
struct Restriction {
  AccountId account;
  RequestId id;
  std::optional<Trading> trading;  // Leave this empty to keep the present state.
  bool cancel_orders = false;
};

struct RestrictionResult {
  Trading trading = Trading::kOpen;  // The present state, even in the answer to a retry.
  size_t cancelled_orders = 0;
  Money limit;
  bool repeated = false;
  uint64_t market_version = 0;
};

struct RestrictionFact {
  void ForEachTouched(auto& touch) const {
    for (const auto& [account, order] : cancelled) touch.OrderOf(account, order);
  }

  Restriction restriction;
  std::vector<std::pair<AccountId, OrderId>> cancelled;
};

}  // namespace plimsoll
