#pragma once

#include <vector>

#include "plimsoll/engine/pricing/payout.h"
#include "plimsoll/engine/pricing/pricer.h"

// The amounts that a trade settles. They are rounded to a ten-thousandth of their currency.
namespace plimsoll {

// OutOfRange past the largest amount.
absl::StatusOr<Decimal> ToCash(double amount);

struct Due {
  Payout kind;
  Date date;
  CurrencyId currency;
  Decimal amount;
};

// What the trade pays or receives after `since` and up to the pricer's date, netted by date and
// currency: its flows, a premium that is unpaid, and an option's value on expiry.
absl::StatusOr<std::vector<Due>> FallenDue(const Pricer& pricer, const Deal& deal,
                                           const Strike& strike, Date since, CashFlows& flows);

struct CsaValue {
  CurrencyId currency;
  Decimal npv;
};

absl::StatusOr<CsaValue> ValueInCsa(const Pricer& pricer, const Deal& deal, Ticks npv);

}  // namespace plimsoll
