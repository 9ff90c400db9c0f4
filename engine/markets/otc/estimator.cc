#include "plimsoll/engine/markets/otc/estimator.h"

#include <algorithm>
#include <cmath>

#include "plimsoll/engine/core/portable_math.h"
#include "plimsoll/engine/vector/formula_kernels.h"

namespace plimsoll {
namespace {

constexpr double kFloatRounding = 0x1p-24;
// The exact value is itself worked out in doubles. That moves it by less than this share of the
// sum of its flows' sizes, for up to Formula::kMostFlows flows.
constexpr double kDoubleRounding = 2e-12;
// Bends are enlarged by this factor, which covers all their rounding in floats.
constexpr double kBendMargin = 1.001;

// The proof holds only within these limits. An order that passes one is priced in full instead.
constexpr double kLargestExponent = 200;       // This bounds today's ln P.
constexpr double kLargestOptionExponent = 40;  // This bounds what Black's formula takes in floats.
constexpr double kWidestRateRatio = 1'000;     // An exchange rate stays within this factor.

constexpr size_t kMostBends = 64;  // A leg has at most three, so this is ample.

OrderEstimate::Slope SlopeOf(const Interpolated& value, size_t side, double sign = 1) {
  return {value.columns[side], static_cast<float>(sign * value.weights[side])};
}

double TodaysValue(const Interpolated& value, const FactorMoves& moves) {
  return (value.weights[0] * moves.Today(value.columns[0])) +
         (value.weights[1] * moves.Today(value.columns[1]));
}

}  // namespace

Estimator::Estimator(const FactorMoves& moves)
    : moves_(&moves), slope_by_column_(moves.columns().size()) {
  estimate_.columns.reserve(moves.columns().size());
  estimate_.parts.reserve(Blend::kMostTerms);
  estimate_.slopes.reserve(Blend::kMostTerms * moves.columns().size());
  estimate_.bends.reserve(kMostBends);
  discounts_.reserve(Formula::kMostDiscounts);
  bends_.reserve(kMostBends);
}

bool Estimator::Build(const Formula& formula, std::span<const double> weights,
                      std::span<const double> discounts) {
  estimate_.columns = formula.columns;
  estimate_.parts.clear();
  estimate_.slopes.clear();
  estimate_.bends.clear();
  estimate_.option.reset();
  slack_ = 1;  // The exact change is rounded to a whole tick.
  bool holds = true;
  discounts_.assign(discounts.size(), {});
  for (size_t i = 0; i < discounts.size(); ++i) {
    const Interpolated& exponent = formula.log_discounts[i];
    discounts_[i].today = discounts[i];
    discounts_[i].spread = moves_->OfDiscount(exponent);
    holds &= std::abs(TodaysValue(exponent, *moves_)) < kLargestExponent;
  }
  const std::span legs(formula.legs.data(), formula.leg_count);
  for (size_t i = 0; i < legs.size(); ++i) {
    const Column rate = legs[i].exchange_rate;
    if (std::ranges::count(legs.first(i), rate, &Formula::Leg::exchange_rate) == 0)
      holds &= AddPart(formula, weights, rate);
    if (legs[i].has_option) holds &= AddOption(formula, weights[i], legs[i].today);
  }
  for (const Column column : estimate_.columns)
    holds &= std::isfinite(moves_->ExtentOf(column, moves_->everywhere()).highest);
  estimate_.slack = static_cast<float>(slack_);
  return holds && std::isfinite(estimate_.slack);
}

bool Estimator::AddPart(const Formula& formula, std::span<const double> weights,
                        Column exchange_rate) {
  double value = 0;
  gross_of_part_ = 0;
  bends_.clear();
  for (size_t i = 0, flow = 0; i < formula.leg_count; flow = formula.legs[i++].flows_end) {
    const Formula::Leg& leg = formula.legs[i];
    if (leg.exchange_rate != exchange_rate) continue;
    value += weights[i] * leg.constant;
    gross_of_part_ += std::abs(weights[i] * leg.constant);
    for (; flow < leg.flows_end; ++flow) AddFlow(formula, formula.flows[flow], weights[i]);
  }
  // Flows on one date are netted first, which keeps the bounds of a swap tight.
  for (size_t i = 0; i < discounts_.size(); ++i) {
    const double paid = std::exchange(discounts_[i].paid, 0);
    if (paid == 0) continue;
    value += paid;
    AddSlopes(formula.log_discounts[i], paid);
    AddConvexity(discounts_[i].spread, paid);
  }

  const size_t slopes_begin = estimate_.slopes.size();
  double largest_of_slopes = 0;
  for (const Column column : formula.columns) {
    const double weight = std::exchange(slope_by_column_[column], 0);
    const double largest =
        std::abs(weight) * moves_->ExtentOf(column, moves_->everywhere()).largest();
    if (largest == 0) continue;
    estimate_.slopes.push_back({column, static_cast<float>(weight)});
    largest_of_slopes += largest;
  }
  for (const auto& [columns, down, up] : bends_) {
    estimate_.bends.push_back(
        {columns, static_cast<float>(kBendMargin * down), static_cast<float>(kBendMargin * up)});
    for (const Column column : columns) {
      if (std::ranges::count(estimate_.columns, column) == 0) estimate_.columns.push_back(column);
    }
  }

  const double today = moves_->Today(exchange_rate);
  const FactorMoves::Extent& move = moves_->ExtentOf(exchange_rate, moves_->everywhere());
  const size_t slopes = estimate_.slopes.size() - slopes_begin;
  if (slopes > 0 || !bends_.empty() || move.largest() > 0) {
    estimate_.parts.push_back({exchange_rate, move.largest() > 0, static_cast<float>(today),
                               static_cast<float>(value), estimate_.slopes.size(),
                               estimate_.bends.size()});
  }
  // Each slope is rounded in its own sum, and no term passes through more than 32 other roundings.
  const double highest_rate = today + move.highest;
  slack_ += (static_cast<double>(slopes + 32) * kFloatRounding *
             ((highest_rate * largest_of_slopes) + (move.largest() * std::abs(value)))) +
            (kDoubleRounding * highest_rate * gross_of_part_);
  return (today + move.lowest) * kWidestRateRatio > highest_rate;
}

// With y and g for the changes in the logarithms of its discount factor and of its growth, a flow
// of today's value v changes by
//
//   v (exp(y) - 1) + v (exp(g) - 1) + v (exp(y) - 1) (exp(g) - 1)
//
// The caller adds the first term, once the flows of each date are netted. A flow of the growth's
// logarithm has g in place of exp(g) - 1.
void Estimator::AddFlow(const Formula& formula, const Formula::Flow& flow, double weight) {
  Discount& paid = discounts_[flow.paid];
  double value = weight * flow.amount * paid.today;
  if (flow.kind == Formula::Flow::Kind::kFixed) {
    paid.paid += value;
    gross_of_part_ += std::abs(value) * LargestGrowth(paid.spread);
    return;
  }
  const Interpolated& from = formula.log_discounts[flow.from];
  const Interpolated& to = formula.log_discounts[flow.to];
  const FactorMoves::Spread growth = moves_->OfGrowth(from, to);
  double largest = LargestGrowth(paid.spread) * LargestGrowth(growth);
  if (flow.kind == Formula::Flow::Kind::kGrowth) {
    value *= discounts_[flow.from].today / discounts_[flow.to].today;
    paid.paid += value;
    AddConvexity(growth, value);
  } else {
    paid.paid += value * (TodaysValue(from, *moves_) - TodaysValue(to, *moves_));
    largest *= 2 * kLargestExponent;
  }
  gross_of_part_ += std::abs(value) * largest;
  AddSlopes(from, value);
  AddSlopes(to, -value);
  Bend& cross = BendOf(paid.spread.severity, growth.severity);
  const double size = std::abs(value) * paid.spread.spread * growth.spread;
  cross.down += size;
  cross.up += size;
}

void Estimator::AddSlopes(const Interpolated& exponent, double weight) {
  slope_by_column_[exponent.columns[0]] += weight * exponent.weights[0];
  slope_by_column_[exponent.columns[1]] += weight * exponent.weights[1];
}

Estimator::Bend& Estimator::BendOf(Column first, Column second) {
  const std::array columns = {first, second};
  const auto found = std::ranges::find(bends_, columns, &Bend::columns);
  return found != bends_.end() ? *found : bends_.emplace_back(Bend{columns});
}

// What the slope misses is exp(x) - 1 - x, which lies from 0 to (exp(|x|) - 1)^2 / 2.
void Estimator::AddConvexity(const FactorMoves::Spread& spread, double value) {
  Bend& bend = BendOf(spread.severity, spread.severity);
  const double size = 0.5 * spread.spread * spread.spread;
  bend.up += std::max(value, 0.0) * size;
  bend.down += std::max(-value, 0.0) * size;
}

double Estimator::LargestGrowth(const FactorMoves::Spread& spread) const {
  return 1 + (spread.spread * moves_->ExtentOf(spread.severity, moves_->everywhere()).highest);
}

bool Estimator::AddOption(const Formula& formula, double weight, double today) {
  const Formula::Option& exact = formula.option;
  const Interpolated& base = formula.log_discounts[exact.base_discount];
  const Interpolated& own = formula.log_discounts[exact.own_discount];
  const double log_discount = TodaysValue(base, *moves_);
  OrderEstimate::Option& option = estimate_.option.emplace(OrderEstimate::Option{
      .side = exact.terms.call ? 1.F : -1.F,
      .scale = static_cast<float>(weight * exact.terms.strike),
      .today = static_cast<float>(weight * today),
      .moneyness = static_cast<float>(moves_->Today(exact.log_rate) - log_discount +
                                      TodaysValue(own, *moves_) - exact.log_strike),
      .moneyness_slopes = {{{exact.log_rate, 1},
                            SlopeOf(base, 0, -1),
                            SlopeOf(base, 1, -1),
                            SlopeOf(own, 0),
                            SlopeOf(own, 1)}},
      .log_discount = static_cast<float>(log_discount),
      .discount_slopes = {SlopeOf(base, 0), SlopeOf(base, 1)},
      .variance = {SlopeOf(exact.variance, 0), SlopeOf(exact.variance, 1)}});

  // The errors of Black's formula in floats grow with the size of what it is given.
  double size =
      std::abs(option.moneyness) + std::abs(log_discount) + TodaysValue(exact.variance, *moves_);
  for (const std::span<const OrderEstimate::Slope> slopes :
       {std::span<const OrderEstimate::Slope>(option.moneyness_slopes), {option.variance}}) {
    const Swing swing = SwingOfSlopes(slopes, moves_->everywhere());
    size += swing.fall + swing.rise;
  }
  option.error_of_terms = static_cast<float>(2e-5 + (1.5e-6 * size));
  option.error_of_prices = static_cast<float>(1.5e-6 * (1 + size));
  slack_ += 8 * kFloatRounding * std::abs(option.today);
  return size < kLargestOptionExponent && std::isfinite(option.scale);
}

Swing Estimator::SwingOfSlopes(std::span<const OrderEstimate::Slope> slopes, size_t segment) const {
  Swing swing;
  for (const auto [column, weight] : slopes) {
    const auto [lowest, highest] = moves_->ExtentOf(column, segment);
    swing.fall -= std::min(weight * lowest, weight * highest);
    swing.rise += std::max(weight * lowest, weight * highest);
  }
  return swing;
}

// An option's value is monotonic in its forward, its variance and its discount factor, so it lies
// between its values at their extremes.
Swing Estimator::SwingOfOption(size_t segment) const {
  const OrderEstimate::Option& option = estimate_.option.value_or(OrderEstimate::Option());
  const Swing moneyness = SwingOfSlopes(option.moneyness_slopes, segment);
  const Swing discount = SwingOfSlopes(option.discount_slopes, segment);
  const Swing variance = SwingOfSlopes(option.variance, segment);
  double variance_today = 0;
  for (const auto [column, weight] : option.variance)
    variance_today += weight * moves_->Today(column);
  const bool call = option.side > 0;
  const double low_forward = option.moneyness - moneyness.fall;
  const double high_forward = option.moneyness + moneyness.rise;
  const Line log_forwards{{call ? low_forward : high_forward, call ? high_forward : low_forward}};
  const Line variances{{variance_today - variance.fall, variance_today + variance.rise}};
  const Line discounts{{portable::Exp(option.log_discount - discount.fall),
                        portable::Exp(option.log_discount + discount.rise)}};
  Line values{};
  Black(values.values, log_forwards.values.data(), variances.values.data(), discounts.values.data(),
        {call, 1});
  const double one = (option.scale * values.values[0]) - option.today;
  const double other = (option.scale * values.values[1]) - option.today;
  const double error = std::abs(option.scale) * discounts.values[1] *
                       (1 + portable::Exp(high_forward)) * option.error_of_prices;
  return {error - std::min(one, other), error + std::max(one, other)};
}

Swing Estimator::SwingIn(size_t segment) const {
  Swing whole = estimate_.option ? SwingOfOption(segment) : Swing();
  size_t slope = 0;
  size_t bend = 0;
  for (const OrderEstimate::Part& part : estimate_.parts) {
    Swing own =
        SwingOfSlopes(std::span(estimate_.slopes).first(part.slopes_end).subspan(slope), segment);
    for (slope = part.slopes_end; bend < part.bends_end; ++bend) {
      const auto& [columns, down, up] = estimate_.bends[bend];
      const double product = moves_->ExtentOf(columns[0], segment).highest *
                             moves_->ExtentOf(columns[1], segment).highest;
      own.fall += down * product;
      own.rise += up * product;
    }
    const double highest_rate =
        part.rate_today + moves_->ExtentOf(part.exchange_rate, segment).highest;
    const Swing of_rate =
        SwingOfSlopes(std::array{OrderEstimate::Slope{part.exchange_rate, part.value}}, segment);
    whole.fall += (highest_rate * own.fall) + of_rate.fall;
    whole.rise += (highest_rate * own.rise) + of_rate.rise;
  }
  return {std::max(whole.fall, 0.0) + estimate_.slack, std::max(whole.rise, 0.0) + estimate_.slack};
}

}  // namespace plimsoll
