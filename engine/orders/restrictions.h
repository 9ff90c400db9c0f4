#pragma once

#include <algorithm>

#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/engine/orders/open_orders.h"

namespace plimsoll {

inline std::string_view FirstDifference(const Restriction& before, const Restriction& now) {
  if (before.trading != now.trading) return "trading";
  return before.cancel_orders != now.cancel_orders ? "cancel_orders" : "";
}

inline absl::StatusOr<RestrictionResult> RestrictCode(const AccountHandle& account,
                                                      const Restriction& restriction) {
  const AccountTree& tree = account.tree();
  const auto result = [&](const RestrictionFact& fact, bool repeated) {
    return RestrictionResult{tree.TradingOf(account.node()), fact.cancelled.size(),
                             account.CodeLimit(), repeated, account.market().version()};
  };
  PLIMSOLL_TRY(CheckId("id", restriction.id.text()));
  if (restriction.trading ? NameOf(*restriction.trading).empty() : !restriction.cancel_orders)
    return BadInput("trading: a restriction needs a known value of it, cancel_orders or both");
  if (const auto* before = account.ledger().Recall<RestrictionFact>(restriction.id)) {
    PLIMSOLL_TRY(
        CheckRetry(restriction.id.text(), FirstDifference(before->restriction, restriction)));
    return result(*before, true);
  }

  const std::vector<FoundOrder> orders =
      restriction.cancel_orders ? FindOpenOrders(account, {}) : std::vector<FoundOrder>();
  RestrictionFact fact{restriction};
  for (const auto& [node, order] : orders)
    fact.cancelled.emplace_back(tree.id(node), order->placed.id);
  std::ranges::sort(fact.cancelled);
  PLIMSOLL_TRY(account.Record(fact));
  ReleaseCancelled(account, orders);
  return result(fact, false);
}

}  // namespace plimsoll
