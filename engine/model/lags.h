#pragma once

#include <cstddef>
#include <span>

// Linear recursions, forward and backward. A fit runs them hundreds of times, so the usual single
// lag is carried in a register.
namespace plimsoll {

// sum weights(i) past(-i), with `before` for the days that `past` does not reach.
inline double LaggedSum(std::span<const double> weights, std::span<const double> past,
                        double before) {
  double sum = 0;
  for (size_t i = 0; i < weights.size(); ++i) {
    sum += weights[i] * (i < past.size() ? past[past.size() - 1 - i] : before);
  }
  return sum;
}

// sum weights(i) later(t + 1 + i), over the days that there are.
inline double LeadSum(std::span<const double> weights, std::span<const double> later, size_t t) {
  double sum = 0;
  for (size_t i = 0; i < weights.size() && t + 1 + i < later.size(); ++i) {
    sum += weights[i] * later[t + 1 + i];
  }
  return sum;
}

// Adds to each value, first to last, its Lagged sum.
inline void RecurForward(std::span<double> values, std::span<const double> weights, double before) {
  if (weights.size() == 1) {
    const double weight = weights.front();
    for (double& value : values) value = before = value + (weight * before);
    return;
  }
  for (size_t t = 0; t < values.size(); ++t)
    values[t] += LaggedSum(weights, values.first(t), before);
}

// Adds to each value, last to first, its Ahead sum.
inline void RecurBackward(std::span<double> values, std::span<const double> weights) {
  if (weights.size() == 1) {
    const double weight = weights.front();
    double after = 0;
    for (size_t t = values.size(); t-- > 0;) values[t] = after = values[t] + (weight * after);
    return;
  }
  for (size_t t = values.size(); !weights.empty() && t-- > 0;)
    values[t] += LeadSum(weights, values, t);
}

}  // namespace plimsoll
