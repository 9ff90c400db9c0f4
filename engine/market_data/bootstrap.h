#pragma once

#include <span>

#include "plimsoll/engine/market_data/market_data.h"

// Bootstrapping finds a curve's zero rates from par quotes of deposits, swaps and FX swaps. Each
// pillar lies on the day that its instrument ends. So the pillars can be solved one after another,
// shortest first, and the curve reprices every quote exactly.
namespace plimsoll {

// Returns the date of a pillar in the market of `day`. That is the day on which its quoted
// instrument ends or, for a pillar with no quote, `day` plus its tenor.
Date PillarDate(const Curve& curve, const Pillar& pillar, Date day);

// Gives the factors of each curve of par quotes a history of zero rates, with one for every date on
// which all the curve's quotes are known. Zero rates before `from` are kept, and not solved again.
absl::Status BootstrapHistories(MarketData& market, Date from = Date::Earliest());

// Writes today's zero rates of the curves of par quotes into `values`, which is indexed by
// FactorId. It must already hold today's value of every other factor.
absl::Status BootstrapToday(const MarketData& market, std::span<double> values);

}  // namespace plimsoll
