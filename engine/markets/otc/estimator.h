#pragma once

#include <vector>

#include "plimsoll/engine/markets/otc/factor_moves.h"
#include "plimsoll/engine/vector/estimate.h"

namespace plimsoll {

// Bounds how far a deal can lower (`fall`) or raise (`rise`) any scenario of a segment, in ticks.
struct Swing {
  double fall = 0;
  double rise = 0;
};

// Works out the OrderEstimate of a weighted formula, and its swing. docs/pruned-check.md proves
// that the bounds hold. It is one thread's scratch, and allocates nothing once built. `moves` must
// outlive it.
class Estimator {
 public:
  explicit Estimator(const FactorMoves& moves);

  // `weights` has one for each leg, and `discounts` has today's discount factors.
  // Gives false if the scenarios are too wild for the proof to hold.
  bool Build(const Formula& formula, std::span<const double> weights,
             std::span<const double> discounts);

  // These are about the formula that was last built.
  const OrderEstimate& estimate() const { return estimate_; }
  Swing SwingIn(size_t segment) const;

 private:
  // What is known of one of the formula's discount factors.
  struct Discount {
    double today = 0;
    FactorMoves::Spread spread;
    double paid = 0;  // This is today's value of all that the part being added pays on that date.
  };

  struct Bend {
    std::array<Column, 2> columns;
    double down = 0;
    double up = 0;
  };

  bool AddPart(const Formula& formula, std::span<const double> weights, Column exchange_rate);
  void AddFlow(const Formula& formula, const Formula::Flow& flow, double weight);
  void AddSlopes(const Interpolated& exponent, double weight);
  Bend& BendOf(Column first, Column second);
  void AddConvexity(const FactorMoves::Spread& spread, double value);
  bool AddOption(const Formula& formula, double weight, double today);
  double LargestGrowth(const FactorMoves::Spread& spread) const;
  Swing SwingOfSlopes(std::span<const OrderEstimate::Slope> slopes, size_t segment) const;
  Swing SwingOfOption(size_t segment) const;

  const FactorMoves* moves_;
  OrderEstimate estimate_;
  std::vector<Discount> discounts_;
  // These three gather the part that is being added.
  std::vector<double> slope_by_column_;
  std::vector<Bend> bends_;
  double gross_of_part_ = 0;  // No sum of its flows' sizes is larger, in any scenario.
  double slack_ = 0;
};

}  // namespace plimsoll
