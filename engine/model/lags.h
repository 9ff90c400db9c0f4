#pragma once

#include <cstddef>
#include <span>

// These are the linear recursions over days that the models are built from. weights[0] is for a lag
// of one day. A fit runs them hundreds of times, so the usual case of one lag has its own loop.
namespace plimsoll {

// Returns weights[0] x the last of `past` + weights[1] x the one before it, and so on. `before`
// stands in for the days before `past` begins.
inline double LaggedSum(std::span<const double> weights, std::span<const double> past,
                        double before) {
  double sum = 0;
  for (size_t i = 0; i < weights.size(); ++i) {
    sum += weights[i] * (i < past.size() ? past[past.size() - 1 - i] : before);
  }
  return sum;
}

// Returns weights[0] x later[t + 1] + weights[1] x later[t + 2], and so on, as far as `later` goes.
inline double LeadSum(std::span<const double> weights, std::span<const double> later, size_t t) {
  double sum = 0;
  for (size_t i = 0; i < weights.size() && t + 1 + i < later.size(); ++i) {
    sum += weights[i] * later[t + 1 + i];
  }
  return sum;
}

// Adds to each value the LaggedSum of the values before it, from first to last. With one weight w,
// that is values[t] += w x values[t - 1].
inline void RecurForward(std::span<double> values, std::span<const double> weights, double before) {
  if (weights.size() == 1) {
    const double weight = weights.front();
    for (double& value : values) value = before = value + (weight * before);
    return;
  }
  for (size_t t = 0; t < values.size(); ++t)
    values[t] += LaggedSum(weights, values.first(t), before);
}

// Adds to each value the LeadSum of the values after it, from last to first. It carries derivatives
// back through RecurForward.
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
