#include "plimsoll/engine/markets/otc/settlement.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "plimsoll/engine/markets/otc/otc_products.h"

namespace plimsoll {

absl::StatusOr<std::vector<Due>> SettleDueFlows(const Pricer& pricer, const Deal& deal,
                                                ResolvedTerms& resolved, CashFlows& flows) {
  const MarketData& market = pricer.market();
  PLIMSOLL_ASSIGN(const WeightedLegs legs, LegsOf(market, deal, resolved));
  std::map<std::tuple<Date, Payout, CurrencyId>, double> netted;
  Faults faults;
  for (const auto& [leg, constant, per_level, is_spread] : legs) {
    const double weight =
        resolved.notional.ToDouble() * (constant + (per_level * resolved.level.ToDouble()));
    if (leg.kind == LegKind::kCash) {
      netted[{market.as_of, Payout::kPremium, leg.currency}] += weight;
    } else if (leg.kind != LegKind::kOption) {
      faults.Add(flows.FillDue(market, leg));
      for (const Flow& flow : flows.flows())
        netted[{flow.paid, Payout::kCashFlow, leg.currency}] += weight * flow.amount;
    } else if (!leg.settled && leg.end <= market.as_of) {
      const double rate =
          ExerciseRate(market, leg.currency, leg.end).value_or(pricer.TodaysRate(leg.currency));
      netted[{leg.end, Payout::kExercise, MarketData::kBaseCurrency}] +=
          weight * IntrinsicValue(leg, rate);
    }
  }
  PLIMSOLL_TRY(faults.ToStatus());
  std::vector<Due> dues;
  for (const auto& [key, amount] : netted) {
    const auto [date, kind, currency] = key;
    PLIMSOLL_ASSIGN(const Decimal cash, ToCash(amount));
    dues.push_back({kind, date, currency, cash});
  }
  PLIMSOLL_ASSIGN(const DealCalendar calendar,
                  CalendarOf(market, deal, resolved.calendar_changes_seen));
  resolved.settled_through =
      std::max(SettledThrough(market, calendar, resolved), calendar.LastMovingTo(market.as_of));
  if (std::optional<Date>& coupons = resolved.coupons_settled_through)
    coupons = std::max(*coupons, calendar.LastMovingTo(market.as_of, deal.payment_lag.value_or(0)));
  resolved.cleared = true;
  return dues;
}

absl::StatusOr<CsaValue> ValueInCsa(const Pricer& pricer, const Deal& deal, Ticks npv) {
  PLIMSOLL_ASSIGN(const CurrencyId csa, CurrencyOrBase(pricer.market(), "csa", deal.csa));
  PLIMSOLL_ASSIGN(const Decimal amount, ToCash(ToMoney(npv).ToDouble() / pricer.TodaysRate(csa)));
  return CsaValue{csa, amount};
}

}  // namespace plimsoll
