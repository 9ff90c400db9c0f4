#pragma once

#include <cstddef>

// Special functions that give the same bits on every processor. Boost.Math's would not, since they
// call the C library's exp, log and pow. An argument out of range gives NaN.
namespace plimsoll {

// Both are for a positive x.
double LogGamma(double x);
double Digamma(double x);

// The chance that a chi-squared variable is above `statistic`.
double ChiSquaredTail(double statistic, size_t degrees_of_freedom);

// The chance of at most `successes`.
double BinomialAtMost(size_t successes, size_t trials, double chance);

}  // namespace plimsoll
