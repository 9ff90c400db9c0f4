#include "plimsoll/engine/core/portable_math.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <random>

#include "plimsoll/tests/support/checks.h"

namespace plimsoll {
namespace {

using Doubles = std::numeric_limits<double>;

struct PortableFunction {
  const char* name;
  double (*ours)(double);
  long double (*exact)(long double);
  double most_units;  // in the last place
};

constexpr std::array<PortableFunction, 6> kPortableFunctions = {
    {{"exp", portable::Exp, expl, 1},
     {"expm1", portable::Expm1, expm1l, 1},
     {"log", portable::Log, logl, 1},
     {"log1p", portable::Log1p, log1pl, 1},
     {"atan", portable::Atan, atanl, 2},
     {"erfc", portable::Erfc, erfcl, 2}}};

// A zero, an infinity or a NaN must be matched exactly, with its sign.
double UnitsOff(const PortableFunction& function, double x) {
  const double ours = function.ours(x);
  const long double exact = function.exact(x);
  const auto rounded = static_cast<double>(exact);
  if (std::isnan(ours) || std::isnan(rounded))
    return std::isnan(ours) && std::isnan(rounded) ? 0 : Doubles::infinity();
  if (std::signbit(ours) != std::signbit(rounded)) return Doubles::infinity();
  if (exact == 0 || std::isinf(rounded)) return ours == rounded ? 0 : Doubles::infinity();
  const double unit =
      std::max(Doubles::denorm_min(), std::ldexp(Doubles::epsilon(), std::ilogb(exact)));
  return static_cast<double>(std::abs(ours - exact) / unit);
}

std::vector<double> EdgeArguments() {
  std::vector<double> edges = {0, Doubles::denorm_min(), 1e-310, Doubles::min(), Doubles::max(),
                               Doubles::infinity(), Doubles::quiet_NaN(),
                               // Where a result overflows or vanishes, or a method changes.
                               709.782712893384, 708.3964185322641, 745.1332191019411, 27.2, 0.005,
                               40, 600, 800, 0x1p-53, 0x1p53};
  for (int step = 1; step <= 32 * 256; ++step) edges.push_back(step / 256.0);
  std::vector<double> around;
  for (const double edge : edges) {
    for (const double x : {std::nextafter(edge, 0), edge, std::nextafter(edge, Doubles::max())})
      around.insert(around.end(), {x, -x});
  }
  return around;
}

std::vector<double> DrawnArguments() {
  std::mt19937_64 random(1);  // NOLINT(bugprone-random-generator-seed)
  std::uniform_real_distribution<double> unit(-1, 1);
  std::vector<double> drawn;
  for (int i = 0; i < 10'000; ++i) {
    for (const double width : {0.02, 1.0, 6.0, 45.0, 760.0}) drawn.push_back(width * unit(random));
    const double tiny = std::ldexp(unit(random), -(i % 60));
    drawn.insert(drawn.end(), {tiny, 1 + tiny, tiny - 1, std::bit_cast<double>(random())});
  }
  return drawn;
}

TEST_CASE("the portable functions are within a unit or two of the exact values") {
  const std::vector<double> arguments = GENERATE(EdgeArguments(), DrawnArguments());
  for (const PortableFunction& function : kPortableFunctions) {
    const double worst =
        std::ranges::max(arguments, {}, [&](double x) { return UnitsOff(function, x); });
    INFO(fmt::format("{}({})", function.name, worst));
    CHECK(UnitsOff(function, worst) <= function.most_units);
  }
}

TEST_CASE("the portable functions are exact where a formula relies on it") {
  CHECK(portable::Exp(0) == 1);
  CHECK(portable::Log(1) == 0);
  CHECK(portable::Erfc(0) == 1);
}

}  // namespace
}  // namespace plimsoll
