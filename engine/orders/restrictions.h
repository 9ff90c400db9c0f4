#pragma once

#include <algorithm>

#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/engine/orders/orders.h"

namespace plimsoll {

inline std::string_view FirstDifference(const Restriction& before, const Restriction& now) {
  if (before.trading != now.trading) return "trading";
  return before.cancel_orders != now.cancel_orders ? "cancel_orders" : "";
}

inline absl::StatusOr<RestrictionResult> RestrictCode(const AccountHandle& code,
                                                      const Restriction& restriction) {
  const AccountTree& tree = code.tree();
  const auto result = [&](const RestrictionFact& fact, bool repeated) {
    return RestrictionResult{tree.trading(), fact.cancelled.size(), code.CodeLimit(), repeated,
                             code.market().version()};
  };
  PLIMSOLL_TRY(code.CheckIsCode("a restriction"));
  PLIMSOLL_TRY(CheckId("id", restriction.id.text()));
  if (restriction.trading ? NameOf(*restriction.trading).empty() : !restriction.cancel_orders)
    return BadInput("trading: a restriction needs a known value of it, cancel_orders or both");
  if (const auto* before = code.ledger().Recall<RestrictionFact>(restriction.id)) {
    PLIMSOLL_TRY(
        CheckRetry(restriction.id.text(), FirstDifference(before->restriction, restriction)));
    return result(*before, true);
  }

  // Each order must come off before the next is priced, and nothing may change until the fact is
  // recorded. So the orders come off a copy of the sums.
  RestrictionFact fact{restriction};
  Portfolio after = code.portfolio();
  for (Node node = 0; restriction.cancel_orders && node < tree.size(); ++node) {
    const AccountHandle account = code.At(node);
    for (const OrderId& id : account.ledger().open_orders()) {
      PLIMSOLL_ASSIGN(const Item reserved, ReservedBy(account, *account.ledger().Find(id)));
      after.Post(reserved, HeldAs::kOrder, Direction::kOff);
      fact.cancelled.emplace_back(tree.id(node), id);
    }
  }
  std::ranges::sort(fact.cancelled);
  PLIMSOLL_TRY(code.Record(fact));
  code.portfolio() = std::move(after);
  return result(fact, false);
}

}  // namespace plimsoll
