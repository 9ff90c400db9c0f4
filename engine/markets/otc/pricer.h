#pragma once

#include <absl/container/flat_hash_map.h>

#include <array>
#include <deque>
#include <memory>
#include <vector>

#include "plimsoll/engine/markets/common/holdings.h"
#include "plimsoll/engine/markets/otc/cash_flows.h"
#include "plimsoll/engine/markets/otc/discount_cache.h"
#include "plimsoll/engine/markets/otc/factor_vectors.h"
#include "plimsoll/engine/markets/otc/instrument.h"
#include "plimsoll/engine/markets/otc/order_formula.h"
#include "plimsoll/engine/markets/otc/otc_products.h"
#include "plimsoll/engine/scenario/sketch.h"

namespace plimsoll {

// The vectors in which one thread prices legs that are not ready in advance. `pool` must outlive
// it.
struct PricingScratch {
  explicit PricingScratch(VectorPool& pool);

  // The leg that was last priced in one place. The next leg reuses its vector if their flows are
  // the same, which is common when deals are priced in the order of their dates.
  struct LastLeg {
    VectorPool::Vector<double> changes;
    std::optional<Leg> leg;  // The fields that affect only its flows are cleared.
    std::vector<Flow> flows;
    UnitVector unit;
  };

  CashFlows flows;
  std::array<LastLeg, Blend::kMostTerms> legs;
  std::array<VectorPool::Vector<double>, 3> discounts;
};

struct Priced {
  Instrument instrument;
  ResolvedTerms resolved;
};

// Values over-the-counter deals in every scenario. Once it is built it is thread-safe, and it
// allocates nothing for a valid deal. Errors start with the name of the field at fault.
class Pricer {
 public:
  // `market`, `scenarios` and `pool` must outlive the pricer. Each bond must have its spread.
  static absl::StatusOr<std::unique_ptr<Pricer>> Build(const MarketData& market,
                                                       const Scenarios& scenarios, VectorPool& pool,
                                                       size_t cache_bytes);
  Pricer(const MarketData& market, const Layout& layout, FactorVectors factors, VectorPool& pool,
         size_t cache_bytes);

  // Stores the unit vectors of a deal's legs, so that any deal with those legs needs no pricing.
  // Not thread-safe.
  absl::Status MakeReady(const Deal& deal, PricingScratch& scratch);
  // Prepares for the pruned check: it gives each stored vector a 16-bit copy, and works out the
  // factors' moves. Both arguments must outlive the pricer. Not thread-safe.
  void Sketch(const RoughLayout& rough, VectorPool& rough_pool);
  size_t ready_legs() const { return ready_.size(); }

  // Validates a new deal, and resolves its tenors and `par`. An order's `margin` is ignored. Given
  // a `formula`, these two price a deal that is not standard only as far as a check needs.
  absl::StatusOr<Priced> PriceNew(const Deal& deal, PricingScratch& scratch,
                                  HeldAs held_as = HeldAs::kTrade,
                                  OrderFormula* formula = nullptr) const;
  absl::StatusOr<Instrument> Price(const Deal& deal, const ResolvedTerms& resolved,
                                   PricingScratch& scratch, OrderFormula* formula = nullptr) const;
  // Replaces the variation margin that the instrument was priced with by that of `resolved`.
  absl::Status SetVariationMargin(const Deal& deal, const ResolvedTerms& resolved,
                                  Instrument& instrument) const;
  // One unit of an asset. The market's currencies have the first places, and its bonds the rest.
  Instrument OneOf(size_t asset) const;
  const UnitVector& UnitOfBond(size_t bond) const;

  const MarketData& market() const { return market_; }
  const FactorVectors& factors() const { return factors_; }
  const FactorMoves& moves() const { return *moves_; }  // Sketch makes these.
  // The price of one unit of the currency, in the base currency.
  double TodaysRate(CurrencyId currency) const {
    return factors_.ExchangeRates(currency)[layout_.today];
  }

 private:
  // Gives nothing unless the deal is at most two ready vectors, apart from cash that never changes.
  std::optional<Instrument> AsStandard(const WeightedLegs& legs) const;
  // Gives nothing if the deal has too many flows for a formula.
  absl::StatusOr<std::optional<Instrument>> AsFormula(const WeightedLegs& legs, CashFlows& flows,
                                                      OrderFormula& formula) const;
  // Value and ValueOrReuse expect `scratch.flows` to hold the leg's flows.
  UnitVector Value(const Leg& leg, double* out, PricingScratch& scratch) const;
  UnitVector ValueOrReuse(Leg leg, PricingScratch::LastLeg& last, PricingScratch& scratch) const;

  void SumFlows(const Leg& leg, std::span<double> values, PricingScratch& scratch) const;
  void ValueOption(const Leg& leg, std::span<double> values, PricingScratch& scratch) const;
  absl::Status MakeReady(const Leg& leg, PricingScratch& scratch);

  const MarketData& market_;
  const Layout& layout_;
  VectorPool& pool_;
  const FactorVectors factors_;
  std::unique_ptr<const FactorMoves> moves_;
  mutable DiscountCache discounts_;
  absl::flat_hash_map<Leg, UnitVector> ready_;
  std::vector<VectorPool::Vector<double>> ready_storage_;
  std::deque<UnitSketch> sketches_;
};

}  // namespace plimsoll
