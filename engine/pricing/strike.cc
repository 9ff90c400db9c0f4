#include "plimsoll/engine/pricing/strike.h"

namespace plimsoll {
namespace {

Decimal PartOf(Decimal amount, const Deal& deal, const Strike& strike) {
  const Decimal whole = deal.notional.value_or(strike.notional);
  if (whole == strike.notional) return amount;
  const double share = strike.notional.ToDouble() / whole.ToDouble();
  return Decimal::FromDouble(amount.ToDouble() * share).value_or(Decimal());
}

}  // namespace

absl::StatusOr<Strike> Restrike(const Deal& deal, Strike strike, std::optional<Decimal> notional,
                                std::optional<Decimal> level) {
  if (notional) {
    PLIMSOLL_TRY(CheckPositive("notional", *notional));
    strike.notional = *notional;
  }
  if (level) {
    if (!deal.rate && !deal.price) return BadInput("price: the order has no price or rate");
    PLIMSOLL_TRY(deal.rate ? CheckNumber("price", *level) : CheckPrice(deal, *level));
    strike.level = *level;
  }
  return strike;
}

Decimal MarginOf(const Deal& deal, const Strike& strike) {
  return strike.settled_margin.value_or(PartOf(deal.margin.value_or(Decimal()), deal, strike));
}

Deal Struck(Deal deal, const Strike& strike) {
  if (deal.margin || strike.settled_margin) deal.margin = MarginOf(deal, strike);
  if (deal.other_notional) deal.other_notional = PartOf(*deal.other_notional, deal, strike);
  if (deal.product == Product::kFxOption && strike.premium_paid) deal.price.reset();
  if (UsesStart(deal)) deal.start = strike.start;
  deal.end = strike.end;
  deal.notional = strike.notional;
  if (deal.rate) deal.rate = strike.level;
  if (deal.price) deal.price = strike.level;
  return deal;
}

}  // namespace plimsoll
