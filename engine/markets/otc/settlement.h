#pragma once

#include <vector>

#include "plimsoll/engine/markets/common/payout.h"
#include "plimsoll/engine/markets/otc/pricer.h"

// The amounts that an over-the-counter trade pays at a clearing.
namespace plimsoll {

struct Due {
  Payout kind;
  Date date;
  CurrencyId currency;
  Decimal amount;  // It may be zero, as for an option that lapses.
};

// Gives what the trade pays or receives up to the pricer's date, netted by date and currency: its
// cash flows, an unpaid premium, and an option's value at expiry. `resolved` then records them as
// settled. `flows` is scratch.
absl::StatusOr<std::vector<Due>> SettleDueFlows(const Pricer& pricer, const Deal& deal,
                                                ResolvedTerms& resolved, CashFlows& flows);

struct CsaValue {
  CurrencyId currency;
  Decimal npv;
};

// Converts an NPV from the base currency to the one that the deal's variation margin is paid in.
absl::StatusOr<CsaValue> ValueInCsa(const Pricer& pricer, const Deal& deal, Ticks npv);

}  // namespace plimsoll
