#include "plimsoll/engine/scenario/scenarios.h"

#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {
namespace {

std::string Warnings(const Market& market) {
  std::string all;
  for (const std::string& warning : market.scenarios().warnings) all += warning + "\n";
  return all;
}

TEST_CASE("the longest name that covers a factor gives its shift") {
  const auto market = Must(BuildMarket(R"(
    as_of = 2024-03-15
    base_currency = "RUB"
    curve.RUB.values = { 1Y = 10, 2Y = 10 }
    curve.RUB-FX.values = { 1Y = 10 }
    hypothetical.scenario.s = { "curve.RUB.12M" = "-50bp", "curve.RUB" = "+100bp" })"));
  const auto& levels = market->scenarios().levels;
  CHECK(levels[0][0] == Approx(0.095));
  CHECK(levels[1][0] == Approx(0.11));
  CHECK(levels[2][0] == Approx(0.10));
  CHECK(Warnings(*market) == "no scenario set moves curve.RUB-FX.1Y\n");
}

TEST_CASE("a currency that no set moves is refused") {
  CHECK_THAT(ErrorOf(BuildMarket("as_of = 2024-03-15\nbase_currency = 'RUB'\nfx.USD.value = 90")),
             Contains("fx.USD") && Contains("free of margin"));
}

TEST_CASE("a set too small for its confidence gets a warning") {
  MarketDefinition definition = SampleDefinition();
  CHECK(Warnings(*Must(Market::Build(definition))).empty());
  HistoricalSettings historical = Must(definition.risk.historical);
  historical.scenarios = 50;
  definition.risk.historical = historical;
  CHECK_THAT(Warnings(*Must(Market::Build(definition))), Contains("historical set is too small"));
}

TEST_CASE("a rate that cannot be compounded is an error, not a NaN") {
  CHECK_THAT(ErrorOf(BuildMarket(R"(
    as_of = 2024-03-15
    base_currency = "RUB"
    curve.RUB.values = { 1Y = -5 }
    hypothetical.scenario.s.curve = "-9900bp")")),
             Contains("curve.RUB.1Y") && Contains("cannot be compounded"));
}

}  // namespace
}  // namespace plimsoll
