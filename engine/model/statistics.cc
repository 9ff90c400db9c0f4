#include "plimsoll/engine/model/statistics.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

#include "plimsoll/engine/core/portable_math.h"

namespace plimsoll {
namespace {

constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();

// Stirling's series is good to 1e-19 from here on. A smaller x is raised by G(x + 1) = x G(x), and
// since that cancels digits, the work is done in extended precision.
constexpr long double kStirlingFrom = 12;

// The Bernoulli numbers B(2), B(4) and so on.
constexpr std::array kBernoulli = {1.0 / 6,  -1.0 / 30,     1.0 / 42, -1.0 / 30,
                                   5.0 / 66, -691.0 / 2730, 7.0 / 6,  -3617.0 / 510};

// Returns the sum over k of B(2k) / (divisor(2k) z^(2k - 2)).
template <typename Divisor>
double StirlingSum(double z, const Divisor& divisor) {
  const double ratio = 1 / (z * z);
  double sum = 0;
  for (size_t k = kBernoulli.size(); k > 0; --k)
    sum = (sum * ratio) + (kBernoulli[k - 1] / divisor(2 * static_cast<double>(k)));
  return sum;
}

}  // namespace

double LogGamma(double x) {
  if (!(x > 0)) return kUndefined;
  if (std::isinf(x)) return x;
  if (x == 1 || x == 2) return 0;
  constexpr long double kHalfLogOfTwoPi = 0.918938533204672741780329736406L;
  long double z = x;
  long double product = 1;
  while (z < kStirlingFrom) product *= z++;
  const double sum = StirlingSum(static_cast<double>(z), [](double n) { return n * (n - 1); });
  return static_cast<double>(((z - 0.5L) * portable::ExtendedLog(z)) - z + kHalfLogOfTwoPi +
                             (sum / z) - portable::ExtendedLog(product));
}

double Digamma(double x) {
  if (!(x > 0)) return kUndefined;
  if (std::isinf(x)) return x;
  long double z = x;
  long double product = 1;
  long double product_slope = 0;  // Divided by the product, it is 1/x + 1/(x + 1) + ...
  while (z < kStirlingFrom) {
    product_slope = (product_slope * z) + product;
    product *= z++;
  }
  const double sum = StirlingSum(static_cast<double>(z), [](double n) { return n; });
  return static_cast<double>(portable::ExtendedLog(z) - ((0.5L + (sum / z)) / z) -
                             (product_slope / product));
}

// With h = statistic / 2, the tail is the sum of exp(-h) h^a / G(a + 1) over a = n/2 - 1, n/2 - 2
// and so on down to 0, where n is the degrees of freedom. An odd n adds erfc(sqrt h).
double ChiSquaredTail(double statistic, size_t degrees_of_freedom) {
  if (!(statistic >= 0) || degrees_of_freedom == 0) return kUndefined;
  if (statistic == 0 || std::isinf(statistic)) return statistic == 0 ? 1 : 0;
  const double half = statistic / 2;
  const bool odd = degrees_of_freedom % 2 == 1;
  long double term = odd ? 2 * std::sqrt(half / std::numbers::pi_v<long double>) : 1;
  long double sum = 0;
  double exponent = -half;
  for (size_t twice_a = odd ? 1 : 0; twice_a < degrees_of_freedom; twice_a += 2) {
    sum += term;
    term *= statistic / static_cast<long double>(twice_a + 2);
    // Part of exp(-h) is applied early, so that the terms stay in range.
    while (std::max(term, sum) > 1e40L) {
      const double shrink = portable::Exp(-64);
      term *= shrink;
      sum *= shrink;
      exponent += 64;
    }
  }
  const double first = odd ? portable::Erfc(std::sqrt(half)) : 0;
  return std::min(1.0, static_cast<double>(first + (sum * portable::Exp(exponent))));
}

// Each count's chance is found relative to the likeliest count's, so no power or factorial is
// needed.
double BinomialAtMost(size_t successes, size_t trials, double chance) {
  if (!(chance >= 0 && chance <= 1) || successes > trials) return kUndefined;
  if (chance == 1) return successes == trials ? 1 : 0;
  const long double odds = chance / (1.0L - chance);
  const auto rise_after = [&](size_t count) {
    return odds * static_cast<long double>(trials - count) / static_cast<long double>(count + 1);
  };
  const size_t likeliest =
      std::min(trials, static_cast<size_t>(static_cast<double>(trials + 1) * chance));
  long double at_most = 0;
  long double above = 0;
  constexpr long double kNegligible = std::numeric_limits<double>::denorm_min();
  long double weight = 1;
  for (size_t count = likeliest; count <= trials && weight >= kNegligible; ++count) {
    (count <= successes ? at_most : above) += weight;
    weight *= rise_after(count);
  }
  weight = 1;
  for (size_t count = likeliest; count > 0 && weight >= kNegligible; --count) {
    weight /= rise_after(count - 1);
    (count - 1 <= successes ? at_most : above) += weight;
  }
  return static_cast<double>(at_most / (at_most + above));
}

}  // namespace plimsoll
