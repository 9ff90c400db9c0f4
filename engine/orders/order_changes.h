#pragma once

#include "plimsoll/engine/accounts/account_handle.h"

namespace plimsoll {

// A refused amendment leaves the order as it was.
absl::StatusOr<Decision> AmendOrder(const AccountHandle& account, const Amendment& amendment,
                                    Figures figures);
absl::StatusOr<CancelResult> CancelOrder(const AccountHandle& account,
                                         const Cancellation& cancellation);

}  // namespace plimsoll
