#pragma once

#include "plimsoll/engine/accounts/trades.h"

namespace plimsoll {

// Books a trade on an order's terms, and releases that much of the order. A fill has already
// happened, so it is booked whole, even if it is larger than the order or the order was refused or
// is closed.
absl::StatusOr<BookedTrade> FillOrder(const AccountHandle& account, const Fill& fill);

}  // namespace plimsoll
