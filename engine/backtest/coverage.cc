#include "plimsoll/engine/backtest/coverage.h"

#include <algorithm>
#include <numeric>

#include "plimsoll/engine/core/portable_math.h"
#include "plimsoll/engine/model/statistics.h"

namespace plimsoll {
namespace {

constexpr size_t kRiseDays = 30;

// Gives the log likelihood of so many hits and misses, taking 0 x log(0) as zero.
double Bernoulli(size_t hits, size_t misses, double chance) {
  return (hits == 0 ? 0 : static_cast<double>(hits) * portable::Log(chance)) +
         (misses == 0 ? 0 : static_cast<double>(misses) * portable::Log1p(-chance));
}

double BestBernoulli(size_t hits, size_t misses) {
  const size_t trials = std::max<size_t>(hits + misses, 1);
  return Bernoulli(hits, misses, static_cast<double>(hits) / static_cast<double>(trials));
}

RatioTest TestOf(double statistic, size_t degrees_of_freedom) {
  statistic = std::max(0.0, statistic);  // Rounding can leave it just below zero.
  return {statistic, ChiSquaredTail(statistic, degrees_of_freedom)};
}

double LargestRise(std::span<const double> margins) {
  double largest = 0;
  for (size_t day = 1; day < margins.size(); ++day) {
    const double low = std::ranges::min(margins.first(day).last(std::min(day, kRiseDays)));
    largest = std::max(largest, (margins[day] / low) - 1);
  }
  return largest;
}

}  // namespace

RatioTest Kupiec(size_t exceptions, size_t days, double chance) {
  const size_t others = days - exceptions;
  return TestOf(2 * (BestBernoulli(exceptions, others) - Bernoulli(exceptions, others, chance)), 1);
}

RatioTest Independence(const Transitions& transitions) {
  const auto& [after_calm, after_exception] = transitions;
  const double apart = BestBernoulli(after_calm[1], after_calm[0]) +
                       BestBernoulli(after_exception[1], after_exception[0]);
  const double together =
      BestBernoulli(after_calm[1] + after_exception[1], after_calm[0] + after_exception[0]);
  return TestOf(2 * (apart - together), 1);
}

TrafficLight ZoneOf(size_t exceptions, size_t days, double chance) {
  const double at_most = BinomialAtMost(exceptions, days, chance);
  if (exceptions == 0 || at_most < 0.95) return TrafficLight::kGreen;
  return at_most < 0.9999 ? TrafficLight::kYellow : TrafficLight::kRed;
}

Coverage MeasureCoverage(std::span<const double> margins, std::span<const double> losses,
                         size_t horizon, double chance) {
  PLIMSOLL_CHECK(!margins.empty() && margins.size() == losses.size());
  const auto exceeded = [&](size_t day) -> size_t { return losses[day] > margins[day] ? 1 : 0; };
  Coverage result{.days = margins.size()};
  Transitions transitions{};
  for (size_t day = 0; day < result.days; ++day) {
    result.exceptions += exceeded(day);
    if (day % horizon != 0) continue;
    ++result.tested_days;
    result.tested_exceptions += exceeded(day);
    if (day > 0) ++transitions.at(exceeded(day - horizon)).at(exceeded(day));
  }
  result.mean_margin =
      std::reduce(margins.begin(), margins.end()) / static_cast<double>(result.days);
  if (const auto [trough, peak] = std::ranges::minmax(margins); trough > 0) {
    result.peak_to_trough = peak / trough;
    result.largest_rise = LargestRise(margins);
  }
  result.kupiec = Kupiec(result.tested_exceptions, result.tested_days, chance);
  result.independence = Independence(transitions);
  result.conditional_coverage = TestOf(result.kupiec.statistic + result.independence.statistic, 2);
  result.traffic_light = ZoneOf(result.tested_exceptions, result.tested_days, chance);
  return result;
}

}  // namespace plimsoll
