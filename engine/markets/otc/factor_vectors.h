#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "plimsoll/engine/markets/otc/leg.h"
#include "plimsoll/engine/scenario/scenarios.h"
#include "plimsoll/engine/vector/curve_kernels.h"
#include "plimsoll/engine/vector/formula.h"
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

  // A Formula reads the same vectors as columns. A curve's pillars have consecutive columns, in the
  // order of their dates.
  std::span<const double* const> columns() const { return columns_; }
  Column ExchangeColumn(CurrencyId currency) const { return first_columns_[currency]; }
  // Only a currency with options has this column.
  Column LogExchangeColumn(CurrencyId currency) const { return first_columns_[currency] + 1; }
  bool IsVolatility(Column column) const;
  size_t curve_count() const { return curves_.size(); }
  // Returns the curve's first column, and the one after its last.
  std::pair<Column, Column> PillarColumns(CurveId curve) const {
    return {curves_[curve].front().column, curves_[curve].back().column + 1};
  }
  // These give ln(P), and the total variance, for the day that lies `days` after as_of.
  Interpolated LogDiscount(CurveId curve, int days) const;
  Interpolated VarianceAt(CurrencyId currency, int days) const;

 private:
  struct PillarVector {
    int days;
    VectorPool::Vector<double> values;
    Column column = 0;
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

  void SortAndNumber(TermStructure& pillars);

  std::vector<const double*> columns_;
  std::vector<Column> first_columns_;  // There is one for each currency.
  std::vector<VectorPool::Vector<double>> exchange_;
  std::vector<VectorPool::Vector<double>> log_exchange_;  // Null for a currency with no options.
  std::vector<TermStructure> squared_volatilities_;
  std::vector<TermStructure> curves_;
  std::vector<Interpolation> interpolations_;
};

}  // namespace plimsoll
