#include "plimsoll/engine/scenario/fhs.h"

#include <cmath>

#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/engine/model/volatility_filter.h"
#include "plimsoll/engine/scenario/split_mix.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"

namespace plimsoll {
namespace {

// fx.A changes by +3, -4, +3 and -4, and fx.B by twice that. With lambda = 1 each sigma of A is
// the root mean square, sqrt(12.5).
absl::StatusOr<FhsSet> Simulate(std::string_view keys, std::string_view b_column = "b") {
  const TempFolder folder;
  folder.Write("x.csv",
               "date,a,b,flat\n2024-01-08,100,200,7\n2024-01-09,103,206,7\n2024-01-10,99,198,7\n"
               "2024-01-11,102,204,7\n2024-01-12,98,196,7\n");
  const std::string toml = fmt::format(
      "as_of = 2024-01-12\nbase_currency = 'RUB'\ndates = 'fx.A'\n"
      "fx.A = {{ file = 'x.csv', column = 'a', change = 'absolute' }}\n"
      "fx.B = {{ file = 'x.csv', column = '{}', change = 'absolute' }}\n"
      "[fhs]\nscenarios = 50\nhorizon = 2\nwindow = 4\nconfidence = 0.9\nlambda = 1\n{}",
      b_column, keys);
  PLIMSOLL_ASSIGN(const MarketDefinition market, ParseMarket(toml, folder.path() / "market.toml"));
  return BuildFhs(market.data, Must(market.risk.fhs));
}

std::vector<double> ExpectedPaths(uint64_t seed, double scale) {
  SplitMix64 random(seed);
  const auto draw = [&] { return random.Next() % 2 == 0 ? 3.0 : -4.0; };
  std::vector<double> totals(50);
  for (double& total : totals) total = scale * (draw() + draw());
  return totals;
}

TEST_CASE("SplitMix64 gives its published first value") {
  CHECK(SplitMix64(0).Next() == 0xE220A8397B1DCDAF);
}

TEST_CASE("factors of one group share their draws, and groups do not") {
  const FhsSet together = Must(Simulate("seed = 9"));
  CHECK_THAT(together.changes[0], Catch::Approx(ExpectedPaths(9, 1)));
  CHECK_THAT(together.changes[1], Catch::Approx(ExpectedPaths(9, 2)));
  const FhsSet apart = Must(Simulate("seed = 9\ngroups = [['fx.B']]"));
  CHECK_THAT(apart.changes[1], Catch::Approx(ExpectedPaths(9, 2)));
  CHECK_THAT(apart.changes[0], Catch::Approx(ExpectedPaths(10, 1)));
}

TEST_CASE("the limits on the forecast apply in their order") {
  const double sigma = std::sqrt(12.5);
  const auto [keys, expected] = GENERATE_COPY(table<const char*, double>({
      {"max_volatility = 2", 2},
      {"min_volatility = 5", 5},
      {"max_volatility = 2\nmin_volatility = 3", 3},
      {"max_volatility = 2\nfloor_window = 1", 4},
      {"min_move = 16", 2 * sigma},  // the fifth largest of the changes is 8
      {"min_move = 7", sigma},
  }));
  CAPTURE(keys);
  CHECK_THAT(Must(Simulate(keys)).changes[0], Catch::Approx(ExpectedPaths(0, expected / sigma)));
}

TEST_CASE("a factor's own parameters override the form that it inherits") {
  const FhsSet set =
      Must(Simulate("model = 'garch'\norder = [2, 2]\nconstant = true\n"
                    "factor.'fx.A'.parameters = { omega = 4, alpha = [0] }"));
  CHECK(Must(set.forecasts[0]).volatilities == std::vector{2.0, 2.0});
  CHECK_THAT(Must(set.forecasts[1]).fallback, Contains("too short"));
}

TEST_CASE("a series that never changes stands still, with no NaN") {
  CHECK(Must(Simulate("", "flat")).changes[1] == std::vector(50, 0.0));
  CHECK_THAT(ErrorOf(Simulate("min_move = 1", "flat")), Contains("fx.B: min_move cannot be met"));
}

TEST_CASE("a variance with a unit root grows by omega a day") {
  const VolatilityModel model{
      .variance = VarianceModel::kGarch, .omega = 0.01, .alpha = {0.1}, .beta = {0.9}};
  Must(Validate(model));
  const std::vector<double> sigmas = Forecast(model, Filter(model, {{std::sqrt(0.981)}}), 3);
  CHECK_THAT(sigmas, Catch::Approx(std::vector{1.0, std::sqrt(1.01), std::sqrt(1.02)}));
}

TEST_CASE("parameters that explode or make no sense are refused") {
  const auto [keys, cause] = GENERATE(table<const char*, const char*>({
      {"model = 'garch'\nparameters = { omega = 1, alpha = [0.3], beta = [0.8] }", "explodes"},
      {"model = 'garch'\nparameters = { omega = -1, alpha = [0.1], beta = [0.8] }", "omega"},
      {"model = 'garch'\nparameters = { omega = 1, alpha = [-0.1], beta = [0.8] }", "alpha"},
      {"model = 'garch'\nparameters = { omega = 1, alpha = [0.1], gamma = 1 }", "gamma"},
      {"model = 'garch'\norder = [2, 1]\nparameters = { omega = 1, alpha = [0.1] }", "`order`"},
      {"model = 'gjr'\nparameters = { omega = 1, alpha = [0.1] }", "alpha_down"},
      {"model = 'egarch'\nparameters = { omega = 0, theta = 0, gamma = 0, beta = [1.1] }", "beta"},
      {"model = 'egarch'\nparameters = { omega = 900, theta = 0, gamma = 0 }", "explodes"},
      {"parameters = { ar = [0.6, 0.5] }", "ar: is not stationary"},
      {"parameters = { ma = [1.5] }", "ma: is not invertible"},
      {"groups = [['fx.C']]", "no risk factor 'fx.C'"},
      {"groups = [['fx.A'], ['fx.A', 'fx.B']]", "'fx.A' is named twice"},
      {"residuals_until = 2024-01-10", "residuals_until: the history is too short"},
  }));
  CHECK_THAT(ErrorOf(Simulate(keys)), Contains(cause));
}

}  // namespace
}  // namespace plimsoll
