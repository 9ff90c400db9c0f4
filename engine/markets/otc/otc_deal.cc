#include "plimsoll/engine/markets/otc/otc_deal.h"

#include "plimsoll/engine/markets/otc/unknown_holidays.h"

namespace plimsoll {

Bar OtcDeal::BarAt(const MarketData& market, const Deal& deal, Decimal /*level*/) const {
  const FlowDates dates = flow_dates();
  if (HasPastFlow(deal, dates, market.as_of)) return Bar::kPastFlow;
  if (deal.product != Product::kFxOption || dates.first_owed != market.as_of) return Bar::kNone;
  // An option that expires today can be traded until a clearing fixes its exercise rate.
  const absl::StatusOr<CurrencyId> currency = CurrencyOrBase(market, "", deal.currency);
  return currency.ok() && !ExerciseRate(market, *currency, market.as_of) ? Bar::kNone
                                                                         : Bar::kExpired;
}

std::string OtcDeal::BookingWarning(const MarketData& market, const Deal& deal,
                                    const ResolvedTerms& resolved) const {
  const std::string of_flows = WarningOfSettledFlows(flow_dates(), market.as_of);
  const std::string of_holidays = WarningOfUnknownHolidays(market, deal, resolved);
  return of_flows + (of_flows.empty() || of_holidays.empty() ? "" : "; ") + of_holidays;
}

}  // namespace plimsoll
