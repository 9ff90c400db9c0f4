#include "plimsoll/engine/pricing/strike.h"

namespace plimsoll {
namespace {

Decimal PartOf(Decimal amount, const Deal& deal, const Strike& strike) {
  const Decimal whole = deal.notional.value_or(strike.notional);
  if (whole == strike.notional) return amount;
  const double share = strike.notional.ToDouble() / whole.ToDouble();
  return Decimal::FromDouble(amount.ToDouble() * share).value_or(Decimal());
}

absl::StatusOr<Date> Resolve(std::string_view field, const std::optional<When>& when, Date from) {
  if (!when) return from;
  const auto* tenor = std::get_if<Tenor>(&*when);
  const Date date = tenor != nullptr ? from + *tenor : std::get<Date>(*when);
  if (!date.IsSupported()) return BadInput("{}: lies after the year {}", field, Date::kLastYear);
  return date;
}

}  // namespace

absl::StatusOr<Strike> ResolveDates(const Deal& deal, Date as_of) {
  Strike strike;
  PLIMSOLL_ASSIGN(strike.start, Resolve("start", deal.start, as_of));
  PLIMSOLL_ASSIGN(strike.end, Resolve("end", deal.end, strike.start));
  return strike;
}

absl::StatusOr<Strike> Restrike(const Deal& deal, Strike strike, std::optional<Decimal> notional,
                                std::optional<Decimal> level) {
  if (notional) {
    PLIMSOLL_TRY(CheckPositive("notional", *notional));
    strike.notional = *notional;
  }
  if (level) {
    if (!deal.rate && !deal.price && !IsListed(deal))
      return BadInput("price: the order has no price or rate");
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
  if (deal.end) deal.end = strike.end;
  (IsOverTheCounter(deal) ? deal.notional : deal.quantity) = strike.notional;
  if (deal.rate) deal.rate = strike.level;
  if (deal.price || IsListed(deal)) deal.price = strike.level;
  return deal;
}

}  // namespace plimsoll
