#pragma once

#include "plimsoll/engine/accounts/trades.h"

namespace plimsoll {

// Books a trade on an order's terms, and releases that much of the order. A fill has already
// happened, so it is booked whole even if the order was refused, is closed, or is smaller than the
// fill.
absl::StatusOr<BookedTrade> FillOrder(const AccountHandle& account, const Fill& fill);

}  // namespace plimsoll
