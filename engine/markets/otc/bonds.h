#pragma once

#include <span>
#include <vector>

#include "plimsoll/engine/market_data/market_data.h"

// What a bond pays, and what it is worth today. All amounts are for one bond.
namespace plimsoll {

// The coupon of one period, rounded to a hundredth.
Decimal CouponAmountOf(const Bond& bond);

// The days after `day` on which the bond pays a coupon, earliest first. The last is its maturity.
std::vector<Date> CouponDatesAfter(const Bond& bond, Date day);

struct BondPeriod {
  Date start;
  Date end;
};

// The coupon period that starts on or before `day` and ends after it. `day` must be before the
// maturity.
BondPeriod CouponPeriodOn(const Bond& bond, Date day);

struct BondFlow {
  Date paid;
  double amount = 0;
};

// The payments after `as_of`, each discounted at the continuous rate `spread`.
std::vector<BondFlow> BondFlowsAt(const Bond& bond, Date as_of, double spread);

struct BondFigures {
  Decimal accrued;
  double price = 0;     // This is today's clean price, in percent of the face.
  double yield = 0;     // It is effective annual, and is a fraction.
  double duration = 0;  // This is Macaulay's, in years.
  double spread = 0;    // It is continuous, and is a fraction.
  double value = 0;     // This is its value as collateral, in the base currency.
};

// Values each of the market's bonds, and gives a spread to each that has none. A redeemed bond gets
// zeros. `values` is what TodaysValues gives. It fails if a bond that is new to the market has
// already matured.
absl::StatusOr<std::vector<BondFigures>> ValueBonds(MarketData& market,
                                                    std::span<const double> values);

}  // namespace plimsoll
