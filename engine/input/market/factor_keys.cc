#include "plimsoll/engine/input/market/factor_keys.h"

#include <algorithm>

#include "plimsoll/engine/input/market/series_keys.h"

namespace plimsoll {
namespace {

constexpr size_t kMostFactors = 2'000;

absl::Status CheckDiscountFactor(double value) {
  // A rate of -1% for a century gives 2.7, so anything larger is in another unit.
  constexpr double kLargest = 3;
  if (value <= 0) return BadInput("a discount factor must be positive, not {}", value);
  if (value <= kLargest) return absl::OkStatus();
  return BadInput("{} is too large for a discount factor, which is a fraction such as 0.97", value);
}

}  // namespace

FactorId AddFactor(const Section& table, Factor factor, MarketData& market) {
  if (market.factors.size() == kMostFactors) {
    table.Fail("", fmt::format("the market has more than {} risk factors", kMostFactors));
    return 0;
  }
  market.factors.push_back(std::move(factor));
  return static_cast<FactorId>(market.factors.size() - 1);
}

std::vector<TenorFactor> ReadByTenor(const Section& table, const Factor& pattern, CurveKind kind) {
  std::vector<TenorFactor> found;
  const auto factor_at = [&](Tenor tenor) -> Factor& {
    const auto known = std::ranges::find(found, tenor, &TenorFactor::tenor);
    return (known != found.end() ? *known : found.emplace_back(TenorFactor{tenor, pattern})).factor;
  };
  const bool in_percent = kind == CurveKind::kZeroRate;
  SeriesKeys keys =
      in_percent ? SeriesKeys(table, kPercent) : SeriesKeys(table, 1, CheckDiscountFactor);
  for (auto& [tenor, series] : keys.ReadByTenor()) factor_at(tenor).history = std::move(series);
  if (const std::optional<Section> values = table.Table("values")) {
    for (const auto& [tenor, key] : TenorKeys(*values)) {
      if (in_percent) {
        factor_at(tenor).value = values->Within(key, -99.0, 10'000.0).value_or(0) * kPercent;
      } else {
        const double given = values->Get<double>(key).value_or(1);
        factor_at(tenor).value = values->Check(key, CheckDiscountFactor(given)) ? given : 1;
      }
    }
  }
  if (found.empty() && table.Has("file") && (!table.Has("columns") || table.Has("tenor_column"))) {
    // Its tenors were in a file that has failed.
    table.document().settings_sound = false;
    const std::string& path = table.path();
    table.document().unread_tables.push_back(path.substr(0, path.find('.', path.find('.') + 1)));
  } else if (found.empty()) {
    table.Fail("", "has no tenor: it needs a `file` or `values`");
  }
  return found;
}

std::vector<Pillar> AddPillars(const Section& table, std::string_view prefix,
                               std::vector<TenorFactor> tenors, MarketData& market) {
  std::ranges::sort(tenors, {}, [&](const TenorFactor& one) { return market.as_of + one.tenor; });
  std::vector<Pillar> pillars;
  for (auto& [tenor, factor, quote] : tenors) {
    factor.name = fmt::format("{}.{}", prefix, tenor.ToString());
    if (quote) quote->series.name = factor.name;
    pillars.push_back({tenor, AddFactor(table, std::move(factor), market), std::move(quote)});
  }
  return pillars;
}

}  // namespace plimsoll
