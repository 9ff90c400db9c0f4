#pragma once

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/pricing/deal.h"

namespace plimsoll {

// What was fixed when a deal was struck, or last changed. It overrides the deal's own fields, so
// tenors and `par` are resolved once and never again.
struct Strike {
  Date start;  // both unadjusted
  Date end;
  Decimal notional;  // or the quantity
  Decimal level;     // the rate or the price
  // Set by a clearing.
  std::optional<Decimal> settled_margin;
  bool premium_paid = false;
  bool near_delivered = false;  // of a commodity swap

  bool operator==(const Strike&) const = default;
};

// A strike with the deal's dates, and nothing else yet.
absl::StatusOr<Strike> ResolveDates(const Deal& deal, Date as_of);

// The strike of a fill or an amendment. `level` is named "price" in errors, also when it is a rate.
absl::StatusOr<Strike> Restrike(const Deal& deal, Strike strike, std::optional<Decimal> notional,
                                std::optional<Decimal> level);

// The margin received so far. A part of a deal carries the same part of the deal's.
Decimal MarginOf(const Deal& deal, const Strike& strike);

// `deal` with the strike written into it.
Deal Struck(Deal deal, const Strike& strike);

}  // namespace plimsoll
