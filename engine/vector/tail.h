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

// How many of `scenarios` the tail holds: n (1 - c), exactly. Needs 0 < confidence < 1.
Decimal TailSize(size_t scenarios, Decimal confidence);

// The tail's size rounded up: the place of the value at risk among the worst.
size_t TailRank(Decimal tail_size);

// A measure over a given number of scenarios.
class TailMeasure {
 public:
  // `worst` does not look at the confidence.
  TailMeasure(Measure measure, size_t scenarios, Decimal confidence);

  size_t rank() const { return rank_; }
  bool needs_sum() const { return measure_ == Measure::kShortfall; }
  // What the scenario at that place among the worst, from 0, counts for. The measure is the mean of
  // the results by these weights, which add up to total_weight().
  Decimal WeightAt(size_t place) const;
  Decimal total_weight() const { return needs_sum() ? size_ : Decimal(1); }
  // `tail` must have been found for rank(). A shortfall is rounded toward the loss.
  Ticks Of(const Tail& tail) const;

 private:
  Measure measure_;
  Decimal size_;
  size_t rank_;
};

}  // namespace plimsoll
