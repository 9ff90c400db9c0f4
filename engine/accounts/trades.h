#pragma once

#include "plimsoll/engine/accounts/account_handle.h"

// Booking a trade and ending one. A trade has already been made, so no limit can refuse it.
namespace plimsoll {

struct BookedTrade {
  Money value;
  bool repeated = false;
  TradeNote note;
  std::optional<FillFlag> flag;
};

// This does not work out the new limit, so that a load of many trades does so only once.
absl::StatusOr<BookedTrade> BookTrade(const AccountHandle& account, const Trade& trade);
// Adds the code's limit to a trade that was booked, or passes its error on.
absl::StatusOr<TradeResult> WithLimit(const AccountHandle& account,
                                      const absl::StatusOr<BookedTrade>& booked);
// The answer to a trade or a fill that has been sent before.
BookedTrade RetryOf(const TradeState& trade);

// Each gives an error about `trade_id`: the first if the account knows no such trade, and the
// second also if the trade has ended.
absl::StatusOr<const TradeState*> FindTrade(const Ledger& ledger, const TradeId& id);
absl::StatusOr<const TradeState*> FindHeld(const Ledger& ledger, const TradeId& id);

// The NPV of a trade on these terms. `field` is what errors call its size.
absl::StatusOr<Ticks> NpvOn(const AccountHandle& account, const Deal& deal,
                            const ResolvedTerms& terms, std::string_view field);

// What a trade receives when it ends for `payment`, or by default for its NPV. The variation margin
// was an advance on that, and is given back.
absl::StatusOr<CashValue> CashOnEnding(const AccountHandle& account, const Deal& deal,
                                       const ResolvedTerms& terms, std::optional<Decimal> payment);

absl::StatusOr<TradeEndResult> EndTrade(const AccountHandle& account,
                                        const Termination& termination);

}  // namespace plimsoll
