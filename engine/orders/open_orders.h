#pragma once

#include <string>
#include <vector>

#include "plimsoll/engine/accounts/account_handle.h"

// Finding an account's open orders, in order to list them or to cancel them together.
namespace plimsoll {

// An empty field matches every order.
struct OrderFilter {
  bool Matches(const OrderState& order) const;

  std::string instrument;
  std::string session;
};

// The instrument's name as the market spells it. An unknown name is an error, since a misspelt one
// would match no order, in silence.
absl::StatusOr<OrderFilter> FilterFor(const Market& market, const std::string& instrument,
                                      const std::string& session);

// An order that was open when it was found. It lasts until the command ends.
struct FoundOrder {
  Node node = kCodeNode;
  const OrderState* order = nullptr;
};

// The open orders at or below the account that match, by node and in no order within each.
std::vector<FoundOrder> FindOpenOrders(const AccountHandle& account, const OrderFilter& filter);

// Takes orders off the sums, once a fact has cancelled them all.
void ReleaseCancelled(const AccountHandle& code, const std::vector<FoundOrder>& orders);

// Cancels the open orders that match, at or below the account, and gives their number. It records a
// fact even for none if `cancellation` names an account, so that a retry is known.
absl::StatusOr<size_t> CancelMatching(const AccountHandle& account, const OrderFilter& filter,
                                      const MassCancellation& cancellation);
// The whole of a mass cancellation that names this account.
absl::StatusOr<MassCancelResult> CancelOrders(const AccountHandle& account,
                                              const MassCancellation& cancellation);

OrderStatus StatusOf(const AccountHandle& account, const OrderState& order);

}  // namespace plimsoll
