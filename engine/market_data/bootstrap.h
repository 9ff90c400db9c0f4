#pragma once

#include <span>

#include "plimsoll/engine/market_data/market_data.h"

// Curves that are given as par quotes. Each quote's pillar lies on the day that its instrument
// ends, so the pillars are solved one after another and every quote is repriced exactly.
namespace plimsoll {

// The day that a pillar lies on, in the market of `day`.
Date PillarDate(const Curve& curve, const Pillar& pillar, Date day);

// Gives the factors of each such curve a history of zero rates, for every date that has its quotes.
// The rates that they have for the dates before `from` are kept.
absl::Status BootstrapHistories(MarketData& market, Date from = Date::Earliest());

// Writes their zero rates of as_of into `values`, which must hold every other factor's already.
absl::Status BootstrapToday(const MarketData& market, std::span<double> values);

}  // namespace plimsoll
