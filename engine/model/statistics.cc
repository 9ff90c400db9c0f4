#include "plimsoll/engine/model/statistics.h"

#include <boost/math/distributions/binomial.hpp>
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/gamma.hpp>

namespace plimsoll {
namespace {

namespace policies = boost::math::policies;

// A bad argument gives NaN, and callers look for that.
using Quiet = policies::policy<
    policies::domain_error<policies::ignore_error>, policies::pole_error<policies::ignore_error>,
    policies::overflow_error<policies::ignore_error>, policies::promote_double<false>>;

}  // namespace

double LogGamma(double x) { return boost::math::lgamma(x, Quiet()); }

double Digamma(double x) { return boost::math::digamma(x, Quiet()); }

double ChiSquaredTail(double statistic, size_t degrees_of_freedom) {
  return boost::math::gamma_q(static_cast<double>(degrees_of_freedom) / 2, statistic / 2, Quiet());
}

double BinomialAtMost(size_t successes, size_t trials, double chance) {
  return cdf(boost::math::binomial_distribution<double, Quiet>(static_cast<double>(trials), chance),
             static_cast<double>(successes));
}

}  // namespace plimsoll
