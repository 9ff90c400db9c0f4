#pragma once

#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "plimsoll/engine/market_data/live_values.h"

// These functions visit every value of a market that can be set, each with its key in LiveValues.
namespace plimsoll {

// The one list of the markets that have instrument prices. Calls visit(prefix, data) for each,
// where `prefix` starts the names under which its prices are set. See instrument_price.h.
template <typename Visit>
void ForEachPriceList(MarketData& market, const Visit& visit) {
  visit(kListedPrefix, market.listed);
  visit(kCommodityPrefix, market.commodities);
  visit(kBondPrefix, market.bonds);
}

// Calls visit(key, factor, id) for each risk factor. The key is the factor's name. For a pillar
// that is bootstrapped, `factor` is its par quote instead, and the key is "quote." and the name.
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

// Visits the price of every instrument, in every market.
inline void ForEachPrice(MarketData& market, const PriceVisitor& visit) {
  ForEachPriceList(market,
                   [&](std::string_view /*prefix*/, auto& data) { ForEachPriceIn(data, visit); });
}

// Returns the map of `live` that holds prices of this type.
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
