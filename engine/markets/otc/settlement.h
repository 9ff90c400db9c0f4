#pragma once

#include <vector>

#include "plimsoll/engine/markets/common/payout.h"
#include "plimsoll/engine/markets/otc/pricer.h"

// The amounts that a trade settles. They are rounded to a ten-thousandth of their currency.
namespace plimsoll {

// OutOfRange past the largest amount.
absl::StatusOr<Decimal> ToCash(double amount);

struct Due {
  Payout kind;
  Date date;
  CurrencyId currency;
  Decimal amount;  // may be zero, as for an option that lapses
};

// Gives what the trade owes or is owed up to the pricer's date, netted by date and currency: its
// flows, a premium that is unpaid, and an option's value on expiry. `strike` then records them as
// settled.
absl::StatusOr<std::vector<Due>> SettleDueFlows(const Pricer& pricer, const Deal& deal,
                                                ResolvedTerms& resolved, CashFlows& flows);

struct CsaValue {
  CurrencyId currency;
  Decimal npv;
};

absl::StatusOr<CsaValue> ValueInCsa(const Pricer& pricer, const Deal& deal, Ticks npv);

}  // namespace plimsoll
