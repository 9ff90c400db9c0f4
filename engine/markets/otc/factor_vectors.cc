#include "plimsoll/engine/markets/otc/factor_vectors.h"

#include <algorithm>
#include <cmath>

#include "plimsoll/engine/core/portable_math.h"
#include "plimsoll/engine/market_data/quoted_instrument.h"

namespace plimsoll {

absl::StatusOr<FactorVectors> FactorVectors::Build(const MarketData& market,
                                                   const Scenarios& scenarios, VectorPool& pool) {
  FactorVectors built;
  for (const Currency& currency : market.currencies)
    built.AddCurrency(market, currency, scenarios, pool);
  for (const Curve& curve : market.curves) {
    TermStructure& pillars = built.curves_.emplace_back();
    built.interpolations_.push_back(curve.interpolation);
    for (const Pillar& pillar : curve.pillars) {
      pillars.push_back(
          {PillarDate(market, curve, pillar, market.as_of) - market.as_of, pool.Take<double>()});
      double* rate = pillars.back().values.get();
      for (const double quoted : scenarios.levels[pillar.factor]) {
        *rate = ContinuousRate(quoted, curve.compounding);
        if (!std::isfinite(*rate++)) {
          return BadInput("{}: a scenario takes the rate to {:.6g}%, which cannot be compounded",
                          market.factors[pillar.factor].name, 100 * quoted);
        }
      }
    }
    built.SortAndNumber(pillars);
  }
  return built;
}

void FactorVectors::AddCurrency(const MarketData& market, const Currency& currency,
                                const Scenarios& scenarios, VectorPool& pool) {
  const std::span rates(exchange_.emplace_back(pool.Take<double>()).get(), pool.length());
  first_columns_.push_back(static_cast<Column>(columns_.size()));
  columns_.push_back(rates.data());
  std::ranges::fill(rates, 1);
  if (currency.fx) std::ranges::copy(scenarios.levels[*currency.fx], rates.begin());

  VectorPool::Vector<double>& logs = log_exchange_.emplace_back();
  TermStructure& pillars = squared_volatilities_.emplace_back();
  if (currency.volatility.empty()) return;
  // A scenario can take a rate or a volatility below zero. For an option it then counts as zero.
  logs = pool.Take<double>();
  columns_.push_back(logs.get());
  std::ranges::transform(rates, logs.get(),
                         [](double rate) { return portable::Log(std::max(rate, 1e-300)); });
  for (const Pillar& pillar : currency.volatility) {
    pillars.push_back({(market.as_of + pillar.tenor) - market.as_of, pool.Take<double>()});
    std::ranges::transform(scenarios.levels[pillar.factor], pillars.back().values.get(),
                           [](double sigma) { return sigma > 0 ? sigma * sigma : 0; });
  }
  SortAndNumber(pillars);
}

// The pillars are sorted by days, since the order of 30D and 1M depends on the month's length.
void FactorVectors::SortAndNumber(TermStructure& pillars) {
  std::ranges::stable_sort(pillars, {}, &PillarVector::days);
  for (PillarVector& pillar : pillars) {
    pillar.column = static_cast<Column>(columns_.size());
    columns_.push_back(pillar.values.get());
  }
}

bool FactorVectors::IsVolatility(Column column) const {
  return std::ranges::any_of(squared_volatilities_, [&](const TermStructure& pillars) {
    return std::ranges::count(pillars, column, &PillarVector::column) > 0;
  });
}

FactorVectors::Bracket FactorVectors::Around(const TermStructure& pillars, int days) {
  const auto after = std::ranges::upper_bound(pillars, days, {}, &PillarVector::days);
  const PillarVector& near = after == pillars.begin() ? *after : *(after - 1);
  const PillarVector& far = after == pillars.end() ? near : *after;
  return {near, far,
          &near == &far ? 0 : static_cast<double>(days - near.days) / (far.days - near.days)};
}

Interpolated FactorVectors::LogDiscount(CurveId curve, int days) const {
  const auto [near, far, far_share] = Around(curves_[curve], days);
  // Log-linear interpolation weights each pillar's rate by the pillar's own time.
  const bool by_pillar = interpolations_[curve] == Interpolation::kLogLinear && &near != &far;
  return {{near.column, far.column},
          {-((by_pillar ? near.days : days) / kDaysPerYear * (1 - far_share)),
           -((by_pillar ? far.days : days) / kDaysPerYear * far_share)}};
}

std::array<ScaledVector, 2> FactorVectors::Exponent(CurveId curve, int days) const {
  const auto [columns, weights] = LogDiscount(curve, days);
  return {{{-weights[0], columns_[columns[0]]}, {-weights[1], columns_[columns[1]]}}};
}

void FactorVectors::Discount(CurveId curve, int days, std::span<double> out) const {
  const auto [near, far] = Exponent(curve, days);
  plimsoll::Discount(out, near.values, -near.weight, far.values, -far.weight);
}

void FactorVectors::LogForward(const Leg& option, int days, std::span<double> out) const {
  std::copy_n(log_exchange_[option.currency].get(), out.size(), out.begin());
  for (const auto [weight, rates] : Exponent(option.base_discount, days))
    AddScaled(out, weight, rates);
  for (const auto [weight, rates] : Exponent(option.discount, days)) AddScaled(out, -weight, rates);
}

std::array<ScaledVector, 4> FactorVectors::LogGrowth(CurveId curve, int from, int to) const {
  const auto [near, far] = Exponent(curve, from);
  const std::array<ScaledVector, 2> later = Exponent(curve, to);
  return {{later[0], later[1], {-near.weight, near.values}, {-far.weight, far.values}}};
}

Interpolated FactorVectors::VarianceAt(CurrencyId currency, int days) const {
  const auto [near, far, far_share] = Around(squared_volatilities_[currency], days);
  return {{near.column, far.column},
          {(&near == &far ? days : (1 - far_share) * near.days) / kDaysPerYear,
           far_share * far.days / kDaysPerYear}};
}

void FactorVectors::Variance(CurrencyId currency, int days, std::span<double> out) const {
  const auto [columns, weights] = VarianceAt(currency, days);
  std::ranges::fill(out, 0);
  AddScaled(out, weights[0], columns_[columns[0]]);
  AddScaled(out, weights[1], columns_[columns[1]]);
}

}  // namespace plimsoll
