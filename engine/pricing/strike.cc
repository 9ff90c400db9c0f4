#include "plimsoll/engine/pricing/strike.h"

namespace plimsoll {

absl::StatusOr<Strike> Restrike(const Deal& deal, Strike strike, std::optional<Decimal> notional,
                                std::optional<Decimal> level) {
  if (notional) {
    PLIMSOLL_TRY(CheckPositive("notional", *notional));
    strike.notional = *notional;
  }
  if (level) {
    if (!deal.rate && !deal.price) return BadInput("price: the order has no price or rate");
    PLIMSOLL_TRY(deal.rate ? CheckNumber("price", *level) : CheckPositive("price", *level));
    strike.level = *level;
  }
  return strike;
}

Deal Struck(Deal deal, const Strike& strike) {
  if (deal.margin && deal.notional && *deal.notional != strike.notional) {
    const double share = strike.notional.ToDouble() / deal.notional->ToDouble();
    deal.margin = Decimal::FromDouble(deal.margin->ToDouble() * share);
  }
  if (deal.start || !deal.index.empty()) deal.start = strike.start;
  deal.end = strike.end;
  deal.notional = strike.notional;
  if (deal.rate) deal.rate = strike.level;
  if (deal.price) deal.price = strike.level;
  return deal;
}

}  // namespace plimsoll
