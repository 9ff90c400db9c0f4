#pragma once

#include <string_view>
#include <vector>

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/market_data/market_data.h"

// What the tables of exchange rates, curves and volatilities share in reading their risk factors.
namespace plimsoll {

// Adds a factor to the market. It is a fault of `table` if the market then has too many.
FactorId AddFactor(const Section& table, Factor factor, MarketData& market);

// One tenor of a curve of rates or volatilities, before its factor joins the market.
struct TenorFactor {
  Tenor tenor;
  Factor factor;
  std::optional<ParQuote> quote;
};

// What the numbers in a table's series and its `values` are.
enum class CurveKind : uint8_t { kZeroRate, kDiscountFactor };

constexpr Names<CurveKind, 2> NamesOf(CurveKind /*tag*/) {
  return {{{CurveKind::kZeroRate, "zero_rate"}, {CurveKind::kDiscountFactor, "discount_factor"}}};
}

// Gives a factor like `pattern` for each tenor that the table has a history or a value for. Numbers
// in percent become fractions, and discount factors stay as they are.
std::vector<TenorFactor> ReadByTenor(const Section& table, const Factor& pattern,
                                     CurveKind kind = CurveKind::kZeroRate);

// Adds the factors to the market under names that start with `prefix`, and returns their pillars,
// shortest first.
std::vector<Pillar> AddPillars(const Section& table, std::string_view prefix,
                               std::vector<TenorFactor> tenors, MarketData& market);

}  // namespace plimsoll
