#pragma once

#include "plimsoll/engine/accounts/account_handle.h"

namespace plimsoll {

absl::StatusOr<CollateralResult> MoveCollateral(const AccountHandle& account, CollateralMove move);

// A balance as it is posted now, and as it would be after a payment. A balance is always posted
// whole, so that the sums do not depend on the payments that made it.
struct BalanceChange {
  Item before;
  Item after;
};

// Checks that the code's sums have room for `amount` more of an asset. `field` is what errors call
// the amount. `leaving` is an item that comes off the sums at the same time, or null.
absl::StatusOr<BalanceChange> PlanPayment(const AccountHandle& account, const std::string& asset,
                                          Decimal amount, std::string_view field,
                                          const Item* leaving = nullptr);

// Checks amounts that are to be added to the code's balances whatever its limit, and gives them
// under the names that its ledger has for their assets.
absl::StatusOr<Amounts> PlanPostings(const AccountHandle& account, const Amounts& amounts);

std::vector<PostedAmount> PostedTo(const AccountTree& tree, const Amounts& posted);

}  // namespace plimsoll
