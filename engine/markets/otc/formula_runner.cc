#include "plimsoll/engine/markets/otc/formula_runner.h"

#include <algorithm>

namespace plimsoll {

LegWeights::LegWeights(const Blend& blend) : bound(blend.bound) {
  std::ranges::transform(blend.used(), of_leg.begin(), &Blend::Term::weight);
}

FormulaRunner::FormulaRunner(const FactorVectors& factors, const FactorMoves& moves)
    : factors_(&factors),
      moves_(&moves),
      discounts_(Formula::kMostDiscounts),
      changes_(Blend::kMostTerms),
      copied_for_batch_(factors.columns().size()),
      inputs_(factors.columns().size()),
      picked_moves_(moves.columns().size()) {
  for (const Batch& batch : inputs_) input_columns_.push_back(batch.values.data());
  for (const FloatBatch& batch : picked_moves_) move_columns_.push_back(batch.values.data());
}

void FormulaRunner::Pick(size_t begin, std::span<const uint32_t> places) {
  ++batch_;
  picked_ = RoundUpToLine(places.size());
  for (size_t i = 0; i < picked_; ++i) {
    places_[i] = begin + places[std::min(i, places.size() - 1)];
    sums_[i] = 0;
  }
}

void FormulaRunner::AddToPicked(const Formula& formula, const LegWeights& weights,
                                Counting counting) {
  for (const Column column : formula.columns) {
    if (std::exchange(copied_for_batch_[column], batch_) == batch_) continue;
    const double* whole = factors_->columns()[column];
    std::transform(places_.begin(), places_.begin() + picked_, inputs_[column].values.begin(),
                   [&](size_t place) { return whole[place]; });
  }
  PostBatch(formula, weights, input_columns_.data(), 0, {sums_.data(), picked_}, counting);
}

void FormulaRunner::PostOrder(const Formula& formula, const LegWeights& weights,
                              std::span<Ticks> sums, size_t begin) {
  for (size_t at = begin; at < sums.size(); at += kBatch) {
    PostBatch(formula, weights, factors_->columns().data(), at,
              sums.subspan(at, std::min(kBatch, sums.size() - at)), Counting::kLossesOnly);
  }
}

void FormulaRunner::PostBatch(const Formula& formula, const LegWeights& weights,
                              const double* const* columns, size_t begin, std::span<Ticks> sums,
                              Counting counting) {
  std::array<double*, Blend::kMostTerms> changes{};
  Blend blend{.count = formula.leg_count, .bound = weights.bound};
  for (size_t i = 0; i < formula.leg_count; ++i) {
    changes[i] = changes_[i].values.data();
    blend.terms[i] = {changes[i], weights.of_leg[i]};
  }
  ValueLegs(formula, columns, begin, sums.size(), changes, discounts_.data());
  Post(sums, blend, counting, Direction::kOn);
}

void FormulaRunner::FindBoundsAt(const OrderEstimate& estimate, size_t begin,
                                 std::span<const uint32_t> places, float* lows, float* highs) {
  for (size_t done = 0; done < places.size(); done += kFloatBatch) {
    const std::span batch = places.subspan(done, std::min(kFloatBatch, places.size() - done));
    for (const Column column : estimate.columns) {
      const float* whole = moves_->columns()[column] + begin;
      float* picked = picked_moves_[column].values.data();
#pragma GCC unroll 4
      for (size_t i = 0; i < batch.size(); ++i) picked[i] = whole[batch[i]];
    }
    FindBounds(estimate, move_columns_.data(), 0,
               {lows + done, RoundUpToEstimateBlock(batch.size())}, highs + done);
  }
}

void FormulaRunner::Value(const Formula& formula, size_t begin, size_t count,
                          std::span<double* const> changes) {
  ValueLegs(formula, factors_->columns().data(), begin, count, changes, discounts_.data());
}

}  // namespace plimsoll
