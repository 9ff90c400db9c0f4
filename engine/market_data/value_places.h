#pragma once

#include <string>

#include "plimsoll/engine/market_data/live_values.h"

// Where each value that can be set lies in a market, under its key in LiveValues.
namespace plimsoll {

inline std::string LiveKey(std::string_view prefix, const std::string& name) {
  return std::string(prefix) + name;
}

inline constexpr std::string_view kLimitPrefix = "limit.";

// Calls visit(key, factor, id) for each risk factor. For a pillar of a curve of par quotes,
// `factor` is the quote.
template <typename Visit>
void ForEachQuotedFactor(MarketData& market, const Visit& visit) {
  std::vector<Factor*> quotes(market.factors.size());
  for (Curve& curve : market.curves) {
    for (Pillar& pillar : curve.pillars) {
      if (pillar.quote) quotes[pillar.factor] = &pillar.quote->series;
    }
  }
  for (size_t id = 0; id < quotes.size(); ++id) {
    Factor& own = market.factors[id];
    if (quotes[id] != nullptr) {
      visit(LiveKey("quote.", own.name), *quotes[id], id);
    } else {
      visit(own.name, own, id);
    }
  }
}

// Calls visit(key, price) for each price that the files give with no date. An option's is optional.
template <typename Visit>
void ForEachPrice(MarketData& market, const Visit& visit) {
  for (Future& future : market.listed.futures) {
    visit(LiveKey(kListedPrefix, future.name), future.settlement_price);
    visit(LiveKey(kLimitPrefix, future.name), future.limit);
  }
  for (ListedOption& option : market.listed.options)
    visit(LiveKey(kListedPrefix, option.name), option.settlement_price);
  for (Commodity& commodity : market.commodities)
    visit(LiveKey(kCommodityPrefix, commodity.name), commodity.price);
}

// The map of `live` that holds such a price.
template <typename Price>
auto& LivePricesOf(auto& live, const Price& /*price*/) {
  if constexpr (std::is_same_v<Price, double>) {
    return live.rates;
  } else {
    return live.prices;
  }
}

// Calls visit(key, series) for each history and each index's fixings. A series may be null.
template <typename Visit>
void ForEachHistory(MarketData& market, const Visit& visit) {
  ForEachQuotedFactor(market, [&](const std::string& key, Factor& factor, size_t /*id*/) {
    if (factor.history) visit(key, factor.history);
  });
  for (RateIndex& index : market.indices) visit(LiveKey(kIndexPrefix, index.name), index.fixings);
}

}  // namespace plimsoll
