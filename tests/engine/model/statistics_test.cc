#include "plimsoll/engine/model/statistics.h"

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/gamma.hpp>

#include <cmath>
#include <limits>

#include "plimsoll/tests/support/checks.h"

namespace plimsoll {
namespace {

bool IsWithin(double ours, long double exact, double relative, double absolute = 1e-300) {
  return std::abs(ours - exact) <= (relative * std::abs(exact)) + absolute;
}

TEST_CASE("log gamma and digamma agree with extended precision") {
  std::vector<double> arguments = {1e-300, 1e-9, 1, 2, 1.4616321449683623, 12, 1e9, 1e300};
  for (int step = 1; step <= 1'000; ++step)
    arguments.insert(arguments.end(), {step * 0.0131, step * 0.2503});
  for (const double x : arguments) {
    CAPTURE(x);
    // Each has a zero, near which only the absolute error can be small.
    REQUIRE(IsWithin(LogGamma(x), lgammal(x), 2.3e-16, 2e-17));
    REQUIRE(IsWithin(Digamma(x), boost::math::digamma<long double>(x), 2.3e-16, 2e-17));
  }
}

TEST_CASE("the chi-squared tail agrees with Boost's") {
  for (const size_t degrees : {1, 2, 3, 10, 11, 200, 3'001}) {
    for (const double statistic : {1e-12, 0.3, 3.84, 18.3, 90.0, 210.0, 1'200.0, 3'100.0, 1e200}) {
      CAPTURE(degrees, statistic);
      const long double exact =
          statistic > 1e6 ? 0 : boost::math::gamma_q(degrees / 2.0L, statistic / 2.0L);
      CHECK(IsWithin(ChiSquaredTail(statistic, degrees), exact, 2e-13));
    }
  }
  CHECK(ChiSquaredTail(0, 1) == 1);
  CHECK(ChiSquaredTail(std::numeric_limits<double>::infinity(), 1) == 0);
}

TEST_CASE("the binomial distribution agrees with Boost's") {
  for (const size_t trials : {1, 250, 5'000, 100'000}) {
    for (const double chance : {1e-4, 0.01, 0.2, 0.999}) {
      for (const size_t successes :
           {size_t{0}, trials / 100, trials / 50, trials / 5, trials - 1}) {
        CAPTURE(trials, chance, successes);
        const long double exact = boost::math::ibetac(
            successes + 1.0L, static_cast<long double>(trials - successes), chance);
        CHECK(IsWithin(BinomialAtMost(successes, trials, chance), exact, 2e-15));
      }
    }
  }
  CHECK(BinomialAtMost(5, 5, 0.3) == 1);
  CHECK(BinomialAtMost(0, 5, 0) == 1);
  CHECK(BinomialAtMost(4, 5, 1) == 0);
}

TEST_CASE("a statistic of an argument out of range is NaN") {
  for (const double bad : {-1.5, std::numeric_limits<double>::quiet_NaN()}) {
    CHECK(std::isnan(LogGamma(bad)));
    CHECK(std::isnan(Digamma(bad)));
    CHECK(std::isnan(ChiSquaredTail(bad, 2)));
    CHECK(std::isnan(BinomialAtMost(1, 2, bad)));
  }
  CHECK(std::isnan(BinomialAtMost(3, 2, 0.5)));
}

}  // namespace
}  // namespace plimsoll
