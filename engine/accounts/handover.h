#pragma once

#include "plimsoll/engine/accounts/account_handle.h"
#include "plimsoll/engine/ledger/moved_holdings.h"

// A handover is a transfer or a close-out. These functions plan its two sides, and change nothing.
// They read only a code's facts, and not its sums. engine/codes/transfers.h makes the change.
namespace plimsoll {

struct PlannedSending {
  InterventionFact fact;
  MovedHoldings moved;
};

absl::StatusOr<PlannedSending> PlanSending(const AccountHandle& sender, const Transfer& transfer);
absl::StatusOr<PlannedSending> PlanSending(const AccountHandle& sender, const CloseOut& close_out);

// The receiver's fact, which lacks only its command.
absl::StatusOr<InterventionFact> PlanReceipt(const AccountHandle& receiver,
                                             const MovedHoldings& moved);

// Fails if a broker or a section could not take the holdings. `code` is the receiver's.
absl::Status CheckLevelOfReceiver(const AccountId& to, const AccountId& code,
                                  const MovedHoldings& moved);

}  // namespace plimsoll
