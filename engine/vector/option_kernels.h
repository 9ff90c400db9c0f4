#pragma once

#include <span>

namespace plimsoll {

struct OptionTerms {
  bool call = true;
  double strike = 0;  // The strike must be positive.

  bool operator==(const OptionTerms&) const = default;
};

// Values a European option in every scenario, by Black's formula. For a call,
//   out = discount x (F N(d1) - K N(d2)),   d1, d2 = ln(F / K) / sqrt(v) +- sqrt(v) / 2
// `log_forwards` holds ln F. `variances` holds the total variance v, which is the volatility
// squared times the years to expiry. The rules at the top of curve_kernels.h apply here too.
void Black(std::span<double> out, const double* log_forwards, const double* variances,
           const double* discounts, const OptionTerms& terms);

}  // namespace plimsoll
