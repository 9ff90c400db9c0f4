#pragma once

#include <span>

#include "plimsoll/engine/market_data/zero_curve.h"

// Bootstrapping finds a curve's zero rates from par quotes of deposits, FRAs and swaps. Each pillar
// lies on the day that its instrument ends. So the pillars can be solved one after another,
// shortest first, and the curve reprices every quote exactly. With a payment lag, an instrument
// also depends slightly on the next pillar, and the pass is repeated until the rates settle.
//
// A pillar on the day of payment would need only one pass. But a short swap's rate hardly depends
// on that day, so small differences between quotes would grow into a zigzag of zero rates.
//
// An instrument may also depend on other curves, as a swap on a term index does on the overnight
// curve that discounts it. Those are solved first. If curves depend on each other in a cycle, the
// error names the instruments that make it.
namespace plimsoll {

// Gives the factors of each curve of par quotes a history of zero rates, with one for every date on
// which all the curve's quotes are known. Zero rates before `from` are kept, and not solved again.
absl::Status BootstrapHistories(MarketData& market, Date from = Date::Earliest());

// Writes today's zero rates of the curves of par quotes into `values`, which is indexed by
// FactorId. It must already hold today's value of every other factor.
absl::Status BootstrapToday(const MarketData& market, std::span<double> values);

// A quote beside what today's curves give for it. Both are in percent, or for an FX swap in price.
struct RepricedQuote {
  Tenor tenor;
  std::string instrument;
  Date last_day;
  bool in_points = false;
  double quote = 0;
  double implied = 0;
};

// Reprices the quotes of one of the market's curves.
absl::StatusOr<std::vector<RepricedQuote>> RepriceQuotes(const MarketData& market,
                                                         const Curve& curve,
                                                         const CurvesAndRates& today);

}  // namespace plimsoll
