#pragma once

#include "plimsoll/engine/accounts/account_handle.h"

// A correction leaves a code as it would be if the trade had been right from the start, or had
// never been made. What the trade has paid is worked out again from its terms, as for a late fill.
namespace plimsoll {

absl::StatusOr<PostingResult> CorrectTrade(const AccountHandle& account,
                                           const Correction& correction);

// Takes a held trade off as a termination for nothing does. One that a clearing has netted can only
// be taken off by a correction, so that is made instead.
absl::StatusOr<TradeEndResult> CancelTrade(const AccountHandle& account,
                                           const TradeCancellation& cancellation);

}  // namespace plimsoll
