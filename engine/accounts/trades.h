#pragma once

#include "plimsoll/engine/accounts/account_handle.h"

// Booking a trade and ending one. A trade has already been made, so no limit can refuse it.
namespace plimsoll {

struct BookedTrade {
  Money value;
  bool repeated = false;
  TradeNote note;
};

// This does not work out the new limit, so that a load of many trades does so only once.
absl::StatusOr<BookedTrade> BookTrade(const AccountHandle& account, const Trade& trade);
// Adds the code's limit to a trade that was booked, or passes its error on.
absl::StatusOr<TradeResult> WithLimit(const AccountHandle& account,
                                      const absl::StatusOr<BookedTrade>& booked);
// The answer to a trade or a fill that has been sent before.
BookedTrade RetryOf(const TradeState& trade);

absl::StatusOr<TradeEndResult> EndTrade(const AccountHandle& account,
                                        const Termination& termination);

}  // namespace plimsoll
