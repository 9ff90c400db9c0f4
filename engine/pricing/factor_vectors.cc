#include "plimsoll/engine/pricing/factor_vectors.h"

#include <algorithm>
#include <cmath>

#include "plimsoll/engine/vector/curve_kernels.h"

namespace plimsoll {
namespace {

constexpr double kDaysPerYear = 365;

}  // namespace

absl::StatusOr<FactorVectors> FactorVectors::Build(const MarketData& market,
                                                   const Scenarios& scenarios, VectorPool& pool) {
  FactorVectors built;
  for (const Currency& currency : market.currencies) {
    double* rates = built.exchange_.emplace_back(pool.Take<double>()).get();
    if (currency.fx) {
      std::ranges::copy(scenarios.levels[*currency.fx], rates);
    } else {
      std::fill_n(rates, pool.length(), 1.0);
    }
  }
  for (const Curve& curve : market.curves) {
    std::vector<PillarRates>& pillars = built.curves_.emplace_back();
    for (const Pillar& pillar : curve.pillars) {
      pillars.push_back({(market.as_of + pillar.tenor) - market.as_of, pool.Take<double>()});
      double* rate = pillars.back().rates.get();
      for (const double quoted : scenarios.levels[pillar.factor]) {
        *rate = ContinuousRate(quoted, curve.compounding);
        if (!std::isfinite(*rate++)) {
          return BadInput("{}: a scenario takes the rate to {:.6g}%, which cannot be compounded",
                          market.factors[pillar.factor].name, 100 * quoted);
        }
      }
    }
    // 30D and 1M change places with the length of the month.
    std::ranges::stable_sort(pillars, {}, &PillarRates::days);
  }
  return built;
}

void FactorVectors::Discount(CurveId curve, int days, std::span<double> out) const {
  const std::vector<PillarRates>& pillars = curves_[curve];
  const auto after = std::ranges::upper_bound(pillars, days, {}, &PillarRates::days);
  const PillarRates& near = after == pillars.begin() ? *after : *(after - 1);
  const PillarRates& far = after == pillars.end() ? near : *after;
  const double far_share =
      &near == &far ? 0 : static_cast<double>(days - near.days) / (far.days - near.days);
  const double years = days / kDaysPerYear;
  plimsoll::Discount(out, near.rates.get(), -years * (1 - far_share), far.rates.get(),
                     -years * far_share);
}

}  // namespace plimsoll
