#include "plimsoll/engine/markets/commodity/shift_rules.h"

#include <tuple>

namespace plimsoll {

absl::StatusOr<CalledShifts> ShiftsCalledFor(const CommodityMarket& market,
                                             const BestQuotes& quotes) {
  PLIMSOLL_ASSIGN(const uint16_t place, market.Find("commodity", quotes.commodity));
  const CommodityRanges& ranges = market.ranges()[place];
  const Commodity& commodity = ranges.commodity();
  const int first = commodity.terms.front().days;
  const bool swap = quotes.kind == ShiftKind::kSwap;
  PLIMSOLL_TRY(CheckKnown("kind", quotes.kind));
  PLIMSOLL_TRY(CheckTerm("days", quotes.days));
  if (swap && quotes.days <= first)
    return BadInput("days: a swap ends after the first key term, which is {}", first);

  const Band corridor =
      swap ? ranges.SwapCorridor(first, quotes.days) : ranges.PriceCorridor(quotes.days);
  CalledShifts called{.size = commodity.shift};
  for (const auto& [field, quote, side] :
       {std::tuple{"bid", quotes.bid, Bound::kUpper}, {"offer", quotes.offer, Bound::kLower}}) {
    if (!quote) continue;
    // No order could stand outside the corridor, so such a quote is a mistake and moves nothing.
    if (side == Bound::kUpper ? *quote > corridor.high : *quote < corridor.low) {
      return BadInput("{}: {} is outside the corridor, which is from {} to {}", field,
                      quote->ToString(), corridor.low.ToString(), corridor.high.ToString());
    }
    const int days = swap ? KeyTermFor(commodity, quotes.days) : quotes.days;
    if (ranges.IsNear(quotes.kind, side, quotes.days, *quote) && (!swap || days > first))
      called.targets.push_back({commodity.name, quotes.kind, side, days});
  }
  return called;
}

absl::StatusOr<PlannedShift> PlanShift(const CommodityMarket& market, const BoundShift& shift,
                                       MarketData& next) {
  ShiftTarget target = shift.target;
  PLIMSOLL_TRY(CheckKnown("kind", target.kind));
  PLIMSOLL_TRY(CheckKnown("side", target.side));
  PLIMSOLL_ASSIGN(const uint16_t place, market.Find("commodity", target.commodity));
  Commodity& commodity = next.commodities[place];
  target.commodity = commodity.name;
  const Decimal size = shift.size.value_or(commodity.shift);
  const AppliedShift moved{target.kind, target.side, target.days, size.ToDouble()};
  PLIMSOLL_TRY(CheckShift(commodity, moved));
  commodity.shifts.push_back(moved);
  return PlannedShift{place, moved, std::move(target), size};
}

}  // namespace plimsoll
