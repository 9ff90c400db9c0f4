#pragma once

#include <span>

namespace plimsoll {

struct OptionTerms {
  bool call = true;
  double strike = 0;  // positive
};

// out = discount x Black's formula, in every scenario. `variances` are totals: volatility squared
// times time. Like the curve kernels, it gives the same bits on every instruction set.
void Black(std::span<double> out, const double* log_forwards, const double* variances,
           const double* discounts, const OptionTerms& terms);

}  // namespace plimsoll
