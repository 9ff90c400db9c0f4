#pragma once

#include <cstddef>

// Special functions from Boost.Math, whose headers are slow to compile. All are thread-safe.
namespace plimsoll {

double LogGamma(double x);
double Digamma(double x);

// The chance that a chi-squared variable is above `statistic`.
double ChiSquaredTail(double statistic, size_t degrees_of_freedom);

// The chance of at most `successes`.
double BinomialAtMost(size_t successes, size_t trials, double chance);

}  // namespace plimsoll
