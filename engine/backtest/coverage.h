#pragma once

#include <array>
#include <optional>
#include <span>

#include "plimsoll/engine/core/names.h"

namespace plimsoll {

enum class TrafficLight : uint8_t { kGreen, kYellow, kRed };

constexpr Names<TrafficLight, 3> NamesOf(TrafficLight /*tag*/) {
  return {{{TrafficLight::kGreen, "green"},
           {TrafficLight::kYellow, "yellow"},
           {TrafficLight::kRed, "red"}}};
}

// A likelihood ratio. A small p-value rejects the model.
struct RatioTest {
  double statistic = 0;
  double p_value = 1;
};

// How many days without and with an exception were followed by a day of each kind.
using Transitions = std::array<std::array<size_t, 2>, 2>;

// Kupiec's test that exceptions come at the rate `chance`.
RatioTest Kupiec(size_t exceptions, size_t days, double chance);
// Christoffersen's test that one exception does not make the next more likely.
RatioTest Independence(const Transitions& transitions);
// Basel's zones: yellow from 95% of the binomial distribution, and red from 99.99%.
TrafficLight ZoneOf(size_t exceptions, size_t days, double chance);

struct Coverage {
  size_t days = 0;
  size_t exceptions = 0;
  double mean_margin = 0;
  // `peak_to_trough` and `largest_rise` are empty if the margin is ever zero.
  std::optional<double> peak_to_trough;
  std::optional<double> largest_rise;  // The margin's largest rise within 30 dates, as a fraction.

  // The tests use only one day in each horizon, since overlapping losses are not independent.
  size_t tested_days = 0;
  size_t tested_exceptions = 0;
  RatioTest kupiec;
  RatioTest independence;
  RatioTest conditional_coverage;  // This tests the rate and the independence together.
  TrafficLight traffic_light = TrafficLight::kGreen;
};

// `margins` and `losses` have a figure for each day, and must not be empty.
Coverage MeasureCoverage(std::span<const double> margins, std::span<const double> losses,
                         size_t horizon, double chance);

}  // namespace plimsoll
