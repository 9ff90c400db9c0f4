#include "plimsoll/engine/markets/otc/order_formula.h"

#include <algorithm>

namespace plimsoll {

OrderFormula::OrderFormula(const MarketData& market, const Layout& layout,
                           const FactorVectors& factors, const FactorMoves& moves, VectorPool& pool)
    : runner_(factors, moves),
      layout_(&layout),
      factors_(&factors),
      moves_(&moves),
      writer_(market, factors),
      estimator_(moves) {
  for (VectorPool::Vector<double>& changes : changes_) changes = pool.Take<double>();
  todays_discounts_.reserve(Formula::kMostDiscounts);
}

void OrderFormula::Clear() {
  writer_.Clear();
  is_valued_.reset();
  estimated_weights_.reset();
}

void OrderFormula::ValueToday() {
  // Today starts a line. While a leg's `today` is zero, its "changes" are its values.
  const size_t today = layout_->today;
  ValueRange(today, today + kLineElements);
  todays_discounts_.resize(formula().log_discounts.size());
  std::ranges::transform(runner_.discounts().first(todays_discounts_.size()),
                         todays_discounts_.begin(),
                         [](const Line& line) { return line.values[0]; });
  for (size_t leg = 0; leg < formula().leg_count; ++leg) {
    const std::span values(changes_[leg].get() + today, kLineElements);
    const double value = values.front();
    writer_.SetToday(leg, value);
    for (double& change : values) change -= value;
  }
  ValueRange(today + kLineElements, layout_->length);
}

void OrderFormula::ValueSegment(size_t segment) {
  if (is_valued_[segment] || is_valued_[moves_->everywhere()]) return;
  is_valued_.set(segment);
  const Segment& valued = layout_->segments[segment];
  ValueRange(valued.begin, valued.begin + RoundUpToLine(valued.count));
}

void OrderFormula::ValueRange(size_t begin, size_t end) {
  if (begin == end) return;
  std::array<double*, Blend::kMostTerms> out{};
  for (size_t leg = 0; leg < formula().leg_count; ++leg) out[leg] = changes_[leg].get() + begin;
  runner_.Value(formula(), begin, end - begin, out);
}

double OrderFormula::ValueEverywhere(size_t leg) {
  if (!is_valued_[moves_->everywhere()]) ValueRange(0, layout_->today);
  is_valued_.set(moves_->everywhere());
  // The base currency's rate is one everywhere, so this changes nothing and only finds the largest.
  return ToChanges({changes_.at(leg).get(), layout_->length},
                   factors_->ExchangeRates(MarketData::kBaseCurrency), 0);
}

bool OrderFormula::Touches(size_t segment) const {
  return std::ranges::any_of(formula().columns, [&](Column column) {
    return moves_->ExtentOf(column, segment).largest() != 0;
  });
}

void OrderFormula::EstimateAgainFor(const Blend& blend) {
  const LegWeights weights(blend);
  if (estimated_weights_ == weights.of_leg) return;
  estimated_weights_ = weights.of_leg;
  has_swing_.reset();
  has_estimate_ = estimator_.Build(formula(), weights.of_leg, todays_discounts_);
}

double OrderFormula::LargestChange(const Blend& blend) {
  EstimateAgainFor(blend);
  if (!has_estimate_) return std::numeric_limits<double>::infinity();
  const auto [fall, rise] = SwingIn(blend, moves_->everywhere());
  // A NaN in either must not be lost, as std::max could lose it.
  return std::isfinite(fall + rise) ? std::max(fall, rise)
                                    : std::numeric_limits<double>::infinity();
}

const OrderEstimate& OrderFormula::EstimateOf(const Blend& blend) {
  EstimateAgainFor(blend);
  return estimator_.estimate();
}

Ticks OrderFormula::LowestIn(size_t segment, const Ticks* sums, const Blend& blend,
                             Counting counting) {
  const Segment& searched = layout_->segments[segment];
  if (searched.count <= kLineElements) ValueSegment(segment);
  if (is_valued_[segment]) return Lowest(sums, blend, counting, searched.begin, searched.count);
  PLIMSOLL_CHECK(searched.count <= kShortestRoughSegment);
  std::array<float, kShortestRoughSegment> lows;
  std::array<float, kShortestRoughSegment> highs;
  FindBounds(EstimateOf(blend), moves_->columns().data(), moves_->BeginOf(segment),
             std::span(lows).first(RoundUpToEstimateBlock(searched.count)), highs.data());
  // Cutting a bound to a whole tick keeps it a bound on a whole number of ticks.
  const auto result_at = [&](size_t s, float bound) {
    return sums[searched.begin + s] + Posted(static_cast<Ticks>(bound), counting);
  };
  Ticks lowest = kNoCeiling;
  for (size_t s = 0; s < searched.count; ++s) lowest = std::min(lowest, result_at(s, highs[s]));
  for (size_t s = 0; s < searched.count; ++s) {
    if (result_at(s, lows[s]) >= lowest) continue;
    const size_t line = s - (s % kLineElements);
    const size_t begin = searched.begin + line;
    ValueRange(begin, begin + kLineElements);
    lowest = std::min(lowest, Lowest(sums, blend, counting, begin,
                                     std::min(kLineElements, searched.count - line)));
    s = line + kLineElements - 1;
  }
  return lowest;
}

Swing OrderFormula::SwingIn(const Blend& blend, size_t segment) {
  EstimateAgainFor(blend);
  if (!has_swing_[segment])
    swings_[segment] = Touches(segment) ? estimator_.SwingIn(segment) : Swing();
  has_swing_.set(segment);
  return swings_[segment];
}

}  // namespace plimsoll
