#include "plimsoll/engine/input/market/commodity_keys.h"

#include <fmt/ranges.h>

#include <algorithm>

namespace plimsoll {
namespace {

// Reads a list with one number for each level. The numbers must not fall, since a higher level that
// cost less would reward concentration.
template <size_t kCount>
std::array<double, kCount> ReadRising(const Section& table, std::string_view key, double most) {
  std::array<double, kCount> levels{};
  const auto given = table.Get<std::vector<double>>(key);
  if (!given) return levels;
  const auto sound = [&](double value) { return value >= 0 && value <= most; };
  if (given->size() != kCount || !std::ranges::all_of(*given, sound)) {
    table.Fail(key,
               fmt::format("must be {} numbers from 0 to {}, one for each level", kCount, most));
  } else if (!std::ranges::is_sorted(*given)) {
    table.Fail(key, fmt::format("{} are out of order: none may be below the one before",
                                fmt::join(*given, ", ")));
  } else {
    std::ranges::copy(*given, levels.begin());
  }
  return levels;
}

std::vector<KeyTerm> ReadKeyTerms(const Section& table) {
  std::vector<KeyTerm> terms;
  for (const Section& entry : table.ListedTables("terms")) {
    entry.Require({"days", "swap", "risk"});
    const auto days = entry.Within<int64_t>("days", 0, kLongestTermDays);
    if (days && !terms.empty() && *days <= terms.back().days) {
      entry.Fail("days",
                 fmt::format("{} is out of order: it follows {}", *days, terms.back().days));
    }
    terms.push_back({static_cast<int>(days.value_or(0)),
                     entry.Within("swap", -1'000.0, 1'000.0).value_or(0),
                     ReadRising<kRiskLevels>(entry, "risk", 1'000)});
  }
  if (table.Has("terms") && (terms.empty() || terms.size() > kMostTerms)) {
    table.Fail("terms", fmt::format("must have from 1 to {} key terms", kMostTerms));
  }
  return terms;
}

}  // namespace

double ReadPenaltyRate(const Section& table) {
  return table.Within("penalty_rate", 0.0, 10'000.0).value_or(0);
}

Commodity ReadCommodity(const Section& table) {
  table.Require({"price", "margin_rates", "concentration_limits", "x", "swapx", "terms"});
  return {
      .name = table.name(),
      .price = table.Within("price", 1e-9, 1e10).value_or(1),
      .margin_rates = ReadRising<kRiskLevels>(table, "margin_rates", 1),
      .concentration_limits = ReadRising<kRiskLevels - 1>(table, "concentration_limits", 1e15),
      .x = table.Within("x", 0.01, 1'000.0).value_or(1),
      .swapx = table.Within("swapx", 0.01, 1'000.0).value_or(1),
      .w = table.Within("w", 0.0, 0.5).value_or(0),
      .swapw = table.Within("swapw", 0.0, 0.5).value_or(0),
      .shift =
          Decimal::FromDouble(table.Within("shift", 1e-6, 10.0).value_or(0.25)).value_or(Decimal()),
      .penalty_rate = ReadPenaltyRate(table),
      .terms = ReadKeyTerms(table)};
}

}  // namespace plimsoll
