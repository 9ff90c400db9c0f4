#pragma once

#include "plimsoll/engine/markets/commodity/commodity_market.h"
#include "plimsoll/engine/markets/commodity/shifts.h"

// Which shifts the quotes call for, and what a shift does to the market data.
namespace plimsoll {

struct CalledShifts {
  std::vector<ShiftTarget> targets;  // The bounds that the quotes have come too near to.
  Decimal size;                      // The commodity's usual size of shift.
};

absl::StatusOr<CalledShifts> ShiftsCalledFor(const CommodityMarket& market,
                                             const BestQuotes& quotes);

struct PlannedShift {
  uint16_t commodity = 0;  // Its place in the market data.
  AppliedShift moved;
  ShiftTarget target;  // It spells the commodity as the market does.
  Decimal size;
};

// Checks the shift, and adds it to `next`, which is a copy of the market's data.
absl::StatusOr<PlannedShift> PlanShift(const CommodityMarket& market, const BoundShift& shift,
                                       MarketData& next);

}  // namespace plimsoll
