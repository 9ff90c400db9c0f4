#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "plimsoll/engine/markets/otc/leg.h"
#include "plimsoll/engine/scenario/scenarios.h"
#include "plimsoll/engine/vector/curve_kernels.h"
#include "plimsoll/engine/vector/vector_pool.h"

namespace plimsoll {

// Exchange rates, volatilities and continuous zero rates in every scenario. Immutable.
class FactorVectors {
 public:
  // `pool` must outlive the result.
  static absl::StatusOr<FactorVectors> Build(const MarketData& market, const Scenarios& scenarios,
                                             VectorPool& pool);

  const double* ExchangeRates(CurrencyId currency) const { return exchange_[currency].get(); }

  // Discount, LogForward and Variance write one value for each scenario, for the day that lies
  // `days` after as_of.
  void Discount(CurveId curve, int days, std::span<double> out) const;

  void LogForward(const Leg& option, int days, std::span<double> out) const;
  void Variance(CurrencyId currency, int days, std::span<double> out) const;

  // Returns the terms that add up to ln(P(from) / P(to)), for days after as_of.
  std::array<ScaledVector, 4> LogGrowth(CurveId curve, int from, int to) const;

 private:
  struct PillarVector {
    int days;
    VectorPool::Vector<double> values;
  };
  using TermStructure = std::vector<PillarVector>;

  // The two pillars around a day. Before the first pillar or after the last, both are that pillar.
  struct Bracket {
    const PillarVector& near;
    const PillarVector& far;
    double far_share;
  };
  static Bracket Around(const TermStructure& pillars, int days);
  // Returns the two pillars' rates whose weighted sum is -ln(P) of that day.
  std::array<ScaledVector, 2> Exponent(CurveId curve, int days) const;
  void AddCurrency(const MarketData& market, const Currency& currency, const Scenarios& scenarios,
                   VectorPool& pool);

  std::vector<VectorPool::Vector<double>> exchange_;
  std::vector<VectorPool::Vector<double>> log_exchange_;  // Null for a currency with no options.
  std::vector<TermStructure> squared_volatilities_;
  std::vector<TermStructure> curves_;
  std::vector<Interpolation> interpolations_;
};

}  // namespace plimsoll
