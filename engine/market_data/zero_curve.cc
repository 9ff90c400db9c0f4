#include "plimsoll/engine/market_data/zero_curve.h"

#include <cmath>

#include "plimsoll/engine/core/portable_math.h"
#include "plimsoll/engine/market_data/quoted_instrument.h"

namespace plimsoll {

double ZeroCurve::Rate(Date date) const {
  const int days = date - day_;
  const auto far = rates_.upper_bound(days);
  if (far == rates_.begin()) return far->second;
  const auto near = std::prev(far);
  if (far == rates_.end() || days == near->first) return near->second;
  const double far_share = static_cast<double>(days - near->first) / (far->first - near->first);
  if (interpolation_ == Interpolation::kLinear || days == 0)
    return std::lerp(near->second, far->second, far_share);
  return std::lerp(near->second * near->first, far->second * far->first, far_share) / days;
}

double ZeroCurve::Discount(Date date) const { return portable::Exp(-Exponent(date)); }

std::optional<ZeroCurve> ZeroCurveOf(const MarketData& market, const Curve& curve, Date day,
                                     const FactorLookup& lookup) {
  ZeroCurve built(day, curve.interpolation);
  for (const Pillar& pillar : curve.pillars) {
    const std::optional<double> zero = lookup(pillar.factor);
    if (!zero) return std::nullopt;
    built.Set(PillarDate(market, curve, pillar, day), ContinuousRate(*zero, curve.compounding));
  }
  return built;
}

CurvesAndRates TodaysCurvesAndRates(const MarketData& market, std::span<const double> values) {
  CurvesAndRates today;
  for (const Curve& curve : market.curves) {
    if (auto built =
            ZeroCurveOf(market, curve, market.as_of, [&](FactorId f) { return values[f]; }))
      today.curves.push_back(*std::move(built));
  }
  for (const Currency& currency : market.currencies)
    today.exchange_rates.push_back(currency.fx ? values[*currency.fx] : 1);
  return today;
}

}  // namespace plimsoll
