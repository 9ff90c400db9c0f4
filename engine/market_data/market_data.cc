#include "plimsoll/engine/market_data/market_data.h"

#include <set>

#include "plimsoll/engine/core/portable_math.h"
#include "plimsoll/engine/market_data/value_places.h"

namespace plimsoll {

bool Covers(std::string_view name, std::string_view factor) {
  if (factor.starts_with(name)) {
    if (factor.size() == name.size() || factor[name.size()] == '.') return true;
  }
  const size_t last_part = factor.rfind('.') + 1;
  if (!name.starts_with(factor.substr(0, last_part))) return false;
  const std::optional<Tenor> tenor = Tenor::Parse(name.substr(last_part));
  return tenor && tenor == Tenor::Parse(factor.substr(last_part));
}

std::string RespellFactorName(const MarketData& market, std::string_view name) {
  std::set<std::string_view> spellings;
  for (const Factor& factor : market.factors) {
    if (Covers(name, factor.name)) return std::string(name);
    const std::string_view start = std::string_view(factor.name).substr(0, name.size());
    if (EqualsInAnyCase(start, name) && Covers(start, factor.name)) spellings.insert(start);
  }
  return std::string(spellings.size() == 1 ? *spellings.begin() : name);
}

absl::StatusOr<std::vector<FactorId>> FactorsUnder(const MarketData& market,
                                                   std::string_view name) {
  const std::string respelled = RespellFactorName(market, name);
  std::vector<FactorId> found;
  for (size_t f = 0; f < market.factors.size(); ++f) {
    if (Covers(respelled, market.factors[f].name)) found.push_back(static_cast<FactorId>(f));
  }
  if (!found.empty()) return found;
  return NoSuchName(market.factors, name, "risk factor");
}

double ContinuousRate(double quoted, Compounding compounding) {
  switch (compounding) {
    case Compounding::kAnnual:
      return portable::Log1p(quoted);
    case Compounding::kSemiannual:
      return 2 * portable::Log1p(quoted / 2);
    case Compounding::kContinuous:
      break;
  }
  return quoted;
}

double QuotedRate(double continuous, Compounding compounding) {
  if (compounding == Compounding::kContinuous) return continuous;
  const double periods = compounding == Compounding::kSemiannual ? 2 : 1;
  return periods * portable::Expm1(continuous / periods);
}

absl::StatusOr<CurveId> DiscountCurveOf(const Currency& currency, CurrencyId csa) {
  const auto special = currency.discount_under_csa.find(csa);
  if (special != currency.discount_under_csa.end()) return special->second;
  if (currency.discount) return *currency.discount;
  return BadInput("{0} has no discount curve; set `discount` under [currency.{0}]", currency.name);
}

std::optional<double> ExerciseRate(const MarketData& market, CurrencyId currency, Date day) {
  if (day > market.as_of) return std::nullopt;
  const Currency& of = market.currencies[currency];
  if (const auto recorded = of.exercise_rates ? of.exercise_rates->On(day) : std::nullopt)
    return recorded;
  const Series* history = of.fx ? market.factors[*of.fx].history.get() : nullptr;
  return history != nullptr && day < market.as_of ? history->On(day) : std::nullopt;
}

void MoveTo(Date as_of, MarketData& market) {
  market.as_of = as_of;
  const auto forget = [](Factor& factor) {
    if (factor.history) factor.value.reset();
  };
  std::ranges::for_each(market.factors, forget);
  ForEachPrice(market, [](const InstrumentPrice& price) {
    if (const auto* modelled = std::get_if<std::optional<Decimal>*>(&price.value))
      (*modelled)->reset();
  });
  for (Curve& curve : market.curves) {
    for (Pillar& pillar : curve.pillars) {
      if (pillar.quote) forget(pillar.quote->series);
    }
  }
}

}  // namespace plimsoll
