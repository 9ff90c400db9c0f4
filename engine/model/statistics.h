#pragma once

#include <cstddef>

// These special functions give the same bits on every processor. Boost.Math's would not, since they
// call the C library's exp, log and pow. An argument out of range gives NaN.
namespace plimsoll {

// These return the logarithm of the gamma function, and its derivative. `x` must be positive.
double LogGamma(double x);
double Digamma(double x);

// Returns the chance that a chi-squared variable is above `statistic`, which is a test's p-value.
double ChiSquaredTail(double statistic, size_t degrees_of_freedom);

// Returns the chance of at most `successes` in independent trials, each of which succeeds with
// `chance`.
double BinomialAtMost(size_t successes, size_t trials, double chance);

}  // namespace plimsoll
