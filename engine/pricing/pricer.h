#pragma once

#include <absl/container/flat_hash_map.h>

#include <array>
#include <memory>
#include <vector>

#include "plimsoll/engine/pricing/cash_flows.h"
#include "plimsoll/engine/pricing/discount_cache.h"
#include "plimsoll/engine/pricing/factor_vectors.h"
#include "plimsoll/engine/pricing/instrument.h"
#include "plimsoll/engine/pricing/strike.h"

namespace plimsoll {

// Room for one thread to price in. `pool` must outlive it.
struct PricingScratch {
  explicit PricingScratch(VectorPool& pool);

  CashFlows flows;
  std::array<VectorPool::Vector<double>, Blend::kMostTerms> legs;
  std::array<VectorPool::Vector<double>, 3> discounts;
};

struct Priced {
  Instrument instrument;
  Strike strike;
};

// Values over-the-counter deals in every scenario. Thread-safe once built, and allocates nothing
// for a good deal. Errors start with the name of the field at fault.
class Pricer {
 public:
  // `market`, `scenarios` and `pool` must outlive the pricer.
  static absl::StatusOr<std::unique_ptr<Pricer>> Build(const MarketData& market,
                                                       const Scenarios& scenarios, VectorPool& pool,
                                                       size_t cache_bytes);
  Pricer(const MarketData& market, const Layout& layout, FactorVectors factors, VectorPool& pool,
         size_t cache_bytes);

  // Stores the unit vectors of a deal's legs, for all deals that share them. Not thread-safe.
  absl::Status MakeReady(const Deal& deal, PricingScratch& scratch);
  size_t ready_legs() const { return ready_.size(); }

  // Checks a new deal, and resolves its tenors and `par`.
  absl::StatusOr<Priced> PriceNew(const Deal& deal, PricingScratch& scratch) const;
  absl::StatusOr<Instrument> Price(const Deal& deal, const Strike& strike,
                                   PricingScratch& scratch) const;
  // Puts the strike's margin in place of the one that the instrument was priced with.
  absl::Status SetMargin(const Deal& deal, const Strike& strike, Instrument& instrument) const;
  Instrument Cash(CurrencyId currency) const;

  const MarketData& market() const { return market_; }
  double TodaysRate(CurrencyId currency) const {
    return factors_.ExchangeRates(currency)[layout_.today];
  }

 private:
  absl::StatusOr<UnitVector> Value(const Leg& leg, double* out, PricingScratch& scratch) const;
  void SumFlows(const Leg& leg, std::span<double> values, PricingScratch& scratch) const;
  void ValueOption(const Leg& leg, std::span<double> values, PricingScratch& scratch) const;
  absl::Status MakeReady(const Leg& leg, PricingScratch& scratch);

  const MarketData& market_;
  const Layout& layout_;
  VectorPool& pool_;
  const FactorVectors factors_;
  mutable DiscountCache discounts_;
  absl::flat_hash_map<Leg, UnitVector> ready_;
  std::vector<VectorPool::Vector<double>> ready_storage_;
};

}  // namespace plimsoll
