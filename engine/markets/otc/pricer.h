#pragma once

#include <absl/container/flat_hash_map.h>

#include <array>
#include <deque>
#include <memory>
#include <vector>

#include "plimsoll/engine/markets/common/resolved_terms.h"
#include "plimsoll/engine/markets/otc/cash_flows.h"
#include "plimsoll/engine/markets/otc/discount_cache.h"
#include "plimsoll/engine/markets/otc/factor_vectors.h"
#include "plimsoll/engine/markets/otc/instrument.h"
#include "plimsoll/engine/scenario/sketch.h"

namespace plimsoll {

// Room for one thread to price in. `pool` must outlive it.
struct PricingScratch {
  explicit PricingScratch(VectorPool& pool);

  // A leg's vector stays until another takes its place, and serves any leg with the same flows.
  struct LastLeg {
    VectorPool::Vector<double> changes;
    std::optional<Leg> leg;  // without the fields that show only in its flows
    std::vector<Flow> flows;
    UnitVector unit;
  };

  CashFlows flows;
  std::array<LastLeg, Blend::kMostTerms> legs;
  std::array<VectorPool::Vector<double>, 3> discounts;
};

// Nothing has been received on an order, so its margin has no effect.
enum class DealRole : uint8_t { kTrade, kOrder };

struct Priced {
  Instrument instrument;
  ResolvedTerms resolved;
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
  // Gives each stored vector its sketch. Both arguments must outlive the pricer. Not thread-safe.
  void Sketch(const RoughLayout& rough, VectorPool& rough_pool);
  size_t ready_legs() const { return ready_.size(); }

  // Checks a new deal, and resolves its tenors and `par`.
  absl::StatusOr<Priced> PriceNew(const Deal& deal, PricingScratch& scratch,
                                  DealRole role = DealRole::kTrade) const;
  absl::StatusOr<Instrument> Price(const Deal& deal, const ResolvedTerms& resolved,
                                   PricingScratch& scratch) const;
  // Puts the strike's margin in place of the one that the instrument was priced with.
  absl::Status SetMargin(const Deal& deal, const ResolvedTerms& resolved,
                         Instrument& instrument) const;
  Instrument Cash(CurrencyId currency) const;

  const MarketData& market() const { return market_; }
  double TodaysRate(CurrencyId currency) const {
    return factors_.ExchangeRates(currency)[layout_.today];
  }

 private:
  // Both need the leg's flows in the scratch.
  UnitVector Value(const Leg& leg, double* out, PricingScratch& scratch) const;
  UnitVector ValueOrReuse(Leg leg, PricingScratch::LastLeg& last, PricingScratch& scratch) const;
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
  std::deque<UnitSketch> sketches_;
};

}  // namespace plimsoll
