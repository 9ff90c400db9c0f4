#pragma once

#include <span>
#include <vector>

#include "plimsoll/engine/markets/otc/factor_moves.h"
#include "plimsoll/engine/vector/estimate_kernels.h"
#include "plimsoll/engine/vector/formula_kernels.h"

namespace plimsoll {

// What each leg of a formula is multiplied by, to give an order's change in ticks.
struct LegWeights {
  explicit LegWeights(const Blend& blend);

  std::array<double, Blend::kMostTerms> of_leg{};
  double bound;  // No scenario's result is larger than this in absolute value.

  bool operator==(const LegWeights&) const = default;
};

// Values formulas and estimates in chosen scenarios. It copies those scenarios' inputs side by
// side, so that the kernels can take them as short vectors. It is one thread's scratch, and
// allocates nothing once built. Both arguments must outlive it.
class FormulaRunner {
 public:
  static constexpr size_t kBatch = 64;

  FormulaRunner(const FactorVectors& factors, const FactorMoves& moves);

  // Starts a batch of at most kBatch scenarios, whose places count from `begin`. Its sums are zero.
  void Pick(size_t begin, std::span<const uint32_t> places);
  void AddToPicked(const Formula& formula, const LegWeights& weights, Counting counting);
  Ticks SumAt(size_t picked) const { return sums_[picked]; }

  // Adds an open order to the elements of `sums` from `begin` on.
  void PostOrder(const Formula& formula, const LegWeights& weights, std::span<Ticks> sums,
                 size_t begin);

  // Writes an estimate's bounds for the places of a rough vector that count from `begin`. Both
  // outputs must have room for a whole kEstimateBlock beyond them.
  void FindBoundsAt(const OrderEstimate& estimate, size_t begin, std::span<const uint32_t> places,
                    float* lows, float* highs);

  // Does ValueLegs on whole vectors. It leaves the last line's discount factors in discounts().
  void Value(const Formula& formula, size_t begin, size_t count, std::span<double* const> changes);
  std::span<const Line> discounts() const { return discounts_; }

 private:
  struct alignas(64) Batch {
    std::array<double, kBatch> values;
  };
  static constexpr size_t kFloatBatch = 2 * kBatch;
  struct alignas(64) FloatBatch {
    std::array<float, kFloatBatch> values;
  };

  void PostBatch(const Formula& formula, const LegWeights& weights, const double* const* columns,
                 size_t begin, std::span<Ticks> sums, Counting counting);

  alignas(64) std::array<Ticks, kBatch> sums_{};
  std::array<size_t, kBatch> places_{};
  size_t picked_ = 0;
  uint64_t batch_ = 0;  // This numbers the batches, from 1.
  const FactorVectors* factors_;
  const FactorMoves* moves_;
  std::vector<Line> discounts_;
  std::vector<Batch> changes_;  // There is one for each leg.
  // These have an element for each column.
  std::vector<uint64_t> copied_for_batch_;
  std::vector<Batch> inputs_;
  std::vector<const double*> input_columns_;
  std::vector<FloatBatch> picked_moves_;
  std::vector<const float*> move_columns_;
};

}  // namespace plimsoll
