#pragma once

#include <memory>
#include <span>
#include <vector>

#include "plimsoll/engine/scenario/scenarios.h"
#include "plimsoll/engine/vector/vector_pool.h"

namespace plimsoll {

// Exchange rates and continuous zero rates in every scenario. Immutable.
class FactorVectors {
 public:
  // `pool` must outlive the result.
  static absl::StatusOr<FactorVectors> Build(const MarketData& market, const Scenarios& scenarios,
                                             VectorPool& pool);

  const double* ExchangeRates(CurrencyId currency) const { return exchange_[currency].get(); }

  // The discount factor of the day that lies `days` after as_of.
  void Discount(CurveId curve, int days, std::span<double> out) const;

 private:
  struct PillarRates {
    int days;
    VectorPool::Vector<double> rates;
  };

  std::vector<VectorPool::Vector<double>> exchange_;
  std::vector<std::vector<PillarRates>> curves_;
};

}  // namespace plimsoll
