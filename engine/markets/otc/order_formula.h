#pragma once

#include <bitset>
#include <optional>

#include "plimsoll/engine/markets/otc/estimator.h"
#include "plimsoll/engine/markets/otc/formula_runner.h"
#include "plimsoll/engine/markets/otc/formula_writer.h"

namespace plimsoll {

// An order that is not standard, priced only as far as a check needs. Its legs' unit vectors are
// filled in at first only for today and the probes, and then in whichever segments are asked for.
// A Blend of those vectors points back here.
//
// It is one thread's scratch, holds one order at a time, and allocates nothing once built. The
// arguments must outlive it.
class OrderFormula {
 public:
  OrderFormula(const MarketData& market, const Layout& layout, const FactorVectors& factors,
               const FactorMoves& moves, VectorPool& pool);

  // To start on an order, call Clear, add each leg, and call ValueToday. AddLeg gives false if the
  // order has too many flows for a formula.
  void Clear();
  bool AddLeg(const Leg& leg, std::span<const Flow> flows) { return writer_.Add(leg, flows); }
  void ValueToday();

  const Formula& formula() const { return writer_.formula(); }
  const double* ChangesOf(size_t leg) const { return changes_.at(leg).get(); }

  // These fill in the unit vectors. ValueRange takes whole cache lines.
  void ValueSegment(size_t segment);
  void ValueRange(size_t begin, size_t end);
  // Fills in every place, and gives the leg's largest absolute change, as ToChanges does.
  double ValueEverywhere(size_t leg);

  // Gives false if the order is worth just what it is today in every scenario of the segment.
  bool Touches(size_t segment) const;

  // The next three take a blend of this order's legs, in their order. LargestChange is infinite if
  // the order has no estimate, and the other two must not be called then.
  double LargestChange(const Blend& blend);
  const OrderEstimate& EstimateOf(const Blend& blend);
  Swing SwingIn(const Blend& blend, size_t segment);

  // Gives the worst result of `sums` with the blend added, in a segment that is short. It values
  // only the cache lines in which that can lie.
  Ticks LowestIn(size_t segment, const Ticks* sums, const Blend& blend, Counting counting);

  FormulaRunner& runner() { return runner_; }

 private:
  void EstimateAgainFor(const Blend& blend);

  FormulaRunner runner_;
  const Layout* layout_;
  const FactorVectors* factors_;
  const FactorMoves* moves_;
  FormulaWriter writer_;
  Estimator estimator_;
  std::array<VectorPool::Vector<double>, Blend::kMostTerms> changes_;
  std::vector<double> todays_discounts_;
  // The next two have a bit for each segment, and one more for everywhere.
  std::bitset<kMostSegments + 1> is_valued_;
  std::bitset<kMostSegments + 1> has_swing_;
  std::array<Swing, kMostSegments + 1> swings_{};
  std::optional<std::array<double, Blend::kMostTerms>> estimated_weights_;
  bool has_estimate_ = false;
};

}  // namespace plimsoll
