#pragma once

#include <cstddef>

#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/core/names.h"
#include "plimsoll/engine/vector/risk_kernels.h"

namespace plimsoll {

enum class Measure : uint8_t { kValueAtRisk, kShortfall, kWorst };

constexpr Names<Measure, 3> NamesOf(Measure /*tag*/) {
  return {
      {{Measure::kValueAtRisk, "var"}, {Measure::kShortfall, "es"}, {Measure::kWorst, "worst"}}};
}

// Returns how many scenarios the tail holds, which is exactly n (1 - confidence). For 250 scenarios
// at 0.99 it is 2.5. The confidence must lie strictly between 0 and 1.
Decimal TailSize(size_t scenarios, Decimal confidence);

// Returns the tail's size rounded up. For a size of 2.5, the value at risk is the third worst
// result.
size_t TailRank(Decimal tail_size);

// A TailMeasure turns the worst results of a set of scenarios into one figure. With a tail of 2.5
// scenarios, and worst results of -50, -40 and -20:
//
//   value at risk         -20
//   expected shortfall    (-50 - 40 - 0.5 x 20) / 2.5 = -40
//   worst                 -50
class TailMeasure {
 public:
  // Measure::kWorst ignores the confidence.
  TailMeasure(Measure measure, size_t scenarios, Decimal confidence);

  // Returns how many of the worst results the measure depends on.
  size_t rank() const { return rank_; }
  // Returns true if the measure needs Tail::sum_before as well as the tail's edge.
  bool needs_sum() const { return measure_ == Measure::kShortfall; }
  // Returns the weight of the result at `place` among the worst, counting from 0. The measure is
  // the weighted mean of the results, and the weights add up to total_weight(). In the example
  // above, expected shortfall has the weights 1, 1 and 0.5, and value at risk has 0, 0 and 1.
  Decimal WeightAt(size_t place) const;
  Decimal total_weight() const { return needs_sum() ? size_ : Decimal(1); }
  // Returns the measure, which is negative for a loss. `tail` must have been found for rank().
  // Expected shortfall is rounded down, toward the loss.
  Ticks Of(const Tail& tail) const;

 private:
  Measure measure_;
  Decimal size_;
  size_t rank_;
};

}  // namespace plimsoll
