#include "plimsoll/engine/markets/listed/next_prices.h"

#include <algorithm>

#include "plimsoll/engine/market_data/value_places.h"

namespace plimsoll {
namespace {

// Finds the running market's live contract of that name and kind, or gives null.
const Contract* RunningContract(const ListedMarket& running, const std::string& name, bool future) {
  const Contract* contract = running.grid().Find(name);
  const bool same = contract != nullptr && !contract->expired &&
                    (contract->kind == ContractKind::kFuture) == future;
  return same ? contract : nullptr;
}

void AddFutures(const ListedMarket& running, const MarketData& next, PriceChanges& found) {
  const MarketData& last = running.data();
  for (const Future& future : next.listed.futures) {
    const Contract* before = RunningContract(running, future.name, /*future=*/true);
    if (before == nullptr) continue;
    const Decimal price = last.listed.futures[before->index].settlement_price;
    found.changes.push_back({LiveKey(kListedPrefix, future.name), price.ToDouble(),
                             future.settlement_price.ToDouble(), before->prices.lower.ToDouble(),
                             before->prices.upper.ToDouble(), "its price limit"});
    if (future.expiry > last.as_of && price == future.settlement_price)
      found.unmoved.push_back(future.name);
  }
}

// An option's price should move by no more than its future's may.
void AddOptions(const ListedMarket& running, const MarketData& next, PriceChanges& found) {
  std::vector<std::string> left_behind;
  for (const ListedOption& option : next.listed.options) {
    const Contract* before = RunningContract(running, option.name, /*future=*/false);
    if (before == nullptr || !option.settlement_price || option.final_price) continue;
    const Future& future = running.data().listed.futures[before->group];
    if (*option.settlement_price != before->prices.settlement_price) {
      const double price = before->prices.settlement_price.ToDouble();
      const double reach = future.limit.ToDouble();
      found.changes.push_back(
          {LiveKey(kListedPrefix, option.name), price, option.settlement_price->ToDouble(),
           price - reach, price + reach, "what its future's limit allows", FactorKind::kFx,
           LiveKey(kListedPrefix, future.name), future.settlement_price.ToDouble()});
    } else if (next.listed.futures[option.future].settlement_price != future.settlement_price) {
      left_behind.push_back(option.name);
    }
  }
  if (left_behind.empty()) return;
  found.warnings.push_back(
      fmt::format("{} of the options, such as {}, keep their given price though their future moves",
                  left_behind.size(), left_behind.front()));
}

}  // namespace

void RaiseLimitsToMinMargin(const ListedMarket& running, MarketDefinition& next,
                            std::vector<std::string>& warnings) {
  for (Future& future : next.data.listed.futures) {
    const Decimal least = LeastLimit(future);
    if (future.limit >= least) continue;
    const Int128 tick = future.tick.nanos();
    const Decimal raised = Decimal::FromNanos(-DivideDown(-least.nanos(), tick) * tick);
    const std::vector<Future>& futures = running.data().listed.futures;
    const auto before = std::ranges::find(futures, future.name, &Future::name);
    if (before == futures.end() || before->limit != raised) {
      warnings.push_back(fmt::format(
          "the limit of {} rises from {} to {}, to keep its min_margin at a price of {}",
          future.name, future.limit.ToString(), raised.ToString(),
          future.settlement_price.ToString()));
    }
    SetLiveLimit(future, raised, next.data.as_of, next.live);
  }
}

void CarryWidenings(const ListedMarket& running, SessionKind session, MarketData& next) {
  for (Future& future : next.listed.futures) {
    future.widenings.clear();
    if (session != SessionKind::kIntraday) continue;
    const Contract* contract = running.grid().Find(future.name);
    if (contract == nullptr || contract->kind != ContractKind::kFuture) continue;
    const Future& before = running.data().listed.futures[contract->group];
    if (before.settlement_price == future.settlement_price && before.limit == future.limit)
      future.widenings = before.widenings;
  }
}

PriceChanges ListedPriceChanges(const ListedMarket& running, const MarketData& next) {
  PriceChanges found;
  AddFutures(running, next, found);
  AddOptions(running, next, found);
  return found;
}

}  // namespace plimsoll
