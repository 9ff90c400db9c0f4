#include "plimsoll/engine/markets/otc/standard_deals.h"

#include "plimsoll/engine/markets/otc/conventions.h"

namespace plimsoll {

std::vector<Deal> StandardDeals(const MarketData& market, const StandardTenors& tenors) {
  constexpr int kLatestStart = 2;
  std::vector<Deal> deals;
  for (const Convention& convention : market.conventions) {
    const bool is_short = convention.product == Product::kFxForward ||
                          convention.product == Product::kFxSwap ||
                          convention.product == Product::kFra;
    for (const Tenor tenor :
         convention.tenors.value_or(is_short ? tenors.forwards : tenors.swaps)) {
      if (auto deal = SpecimenOf(market, convention, tenor); deal.ok())
        deals.push_back(*std::move(deal));
    }
  }
  for (const RateIndex& index : market.indices) {
    const Currency& currency = market.currencies[index.currency];
    for (int lag = 0; lag <= kLatestStart; ++lag) {
      for (const Tenor tenor : tenors.swaps) {
        deals.push_back(
            {.product = Product::kIrs,
             .side = Side::kPay,
             .currency = currency.name,
             .notional = Decimal(1),
             .start = JointCalendar(*currency.calendar).AddBusinessDays(market.as_of, lag),
             .end = tenor,
             .rate = Par(),
             .index = index.name});
      }
    }
  }
  for (const Currency& currency : market.currencies) {
    if (!currency.fx || !currency.discount) continue;
    for (const Tenor tenor : tenors.forwards) {
      deals.push_back({.product = Product::kFxForward,
                       .side = Side::kBuy,
                       .currency = currency.name,
                       .notional = Decimal(1),
                       .end = tenor,
                       .price = Par()});
    }
  }
  return deals;
}

}  // namespace plimsoll
