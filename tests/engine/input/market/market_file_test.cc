#include "plimsoll/engine/input/market_file.h"

#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {
namespace {

TEST_CASE("a bad market file names the line, the key and the cause") {
  const auto [line, message] = GENERATE(table<std::string, const char*>({
      {"max_stale_day = 3", "max_stale_day: is an unknown key; did you mean 'max_stale_days'?"},
      {"fx.USD.vaule = 1", "fx.USD.vaule: is an unknown key; did you mean 'value'?"},
      {"max_stale_days = 1.5", "max_stale_days: must be a whole number"},
      {"fx.EUR.value = nan", "fx.EUR.value: must be a finite number"},
      {"fx.EUR.value = -1", "fx.EUR.value: must be from"},
      {"fx.EUR.file = 'none.csv'", "fx.EUR.file: none.csv: cannot be opened"},
      {"fx.RUB.value = 1", "fx.RUB: the base currency has no rate"},
      {"currency.CHF.collateral = true", "currency.CHF: has no rate"},
      {"currency.XAU.discount = 'FLOT'", "currency.XAU.discount: the market has no curve 'FLOT'"},
      {"calendar.X.base = 'Mars'", "calendar.X.base: 'Mars' is unknown"},
      {"calendar.X = { holidays = [2024-01-02], working_days = [2024-01-02] }",
       "calendar.X.working_days: 2024-01-02 is a holiday too"},
      {"curve.X.values = { 12M = 1, 1Y = 2 }",
       "curve.X.values.1Y: gives the tenor 1Y a second time"},
      {"curve.X = {}", "curve.X: has no tenor"},
      {"index.X.currency = 'RUB'", "index.X.curve: is missing"},
      {"hypothetical.confidence = 99", "hypothetical.confidence: must lie between 0 and 1"},
      {"hypothetical.scenario.x.curve = '+1%'",
       "hypothetical.scenario.x.curve: '+1%' is not a shift"},
      {"hypothetical.scenario.x.fx = '-150%'",
       "hypothetical.scenario.x.fx: '-150%' is not from -100%"},
      {"event.expert.x.'fx.EUR' = '+1%'", "event.expert.x.fx.EUR: the market has no risk factor"},
      {"event.currency.USD = {}", "event.currency.USD: needs `up`"},
      {"concentration = [{ factor = 'fx', levels = [{ above = 1, rate = -1 }] }]",
       "concentration.levels.rate: must be from 0"},
      {"historical = { scenarios = 1e9, horizon = 1, confidence = 0.9 }",
       "historical.scenarios: must be a whole number"},
      {"fhs = { scenarios = 2000000, horizon = 1, window = 5, confidence = 0.9 }",
       "fhs.scenarios: must be from 1 to"},
      {"as_of = 2024-01-01", "Error while parsing"},
  }));
  CHECK_THAT(ErrorOf(BuildMarket(std::string(kPaperMarket) + line)),
             Contains(fmt::format("market.toml, line 12: {}", message)));
}

TEST_CASE("all the faults of a market file come in one run") {
  CHECK_THAT(
      ErrorOf(BuildMarket("asof = 2024-03-15\nbase_currency = 5")),
      Catch::StartsWith("market.toml, line 1: asof: is an unknown key; did you mean 'as_of'?") &&
          Contains("as_of: is missing") && Contains("line 2: base_currency: must be text"));
}

TEST_CASE("a curve takes its tenors from the headers, and `values` override today") {
  const TempFolder folder;
  folder.Write("c.csv", "Date,1 Yr,3 Mo\n2024-03-14,5,4\n2024-03-15,6,\n2024-03-18,7,7\n");
  const auto market = Must(LoadMarket(
      folder.Write("m.toml",
                   "\xEF\xBB\xBF"
                   "as_of = 2024-03-15\r\nbase_currency = 'USD'\r\n"
                   "curve.USD = { file = 'c.csv', values = { 12M = 6.5, 5Y = 8 } }\r\n")));
  std::string today;
  for (size_t f = 0; f < market->data().factors.size(); ++f) {
    today += fmt::format("{}={:g} ", market->data().factors[f].name,
                         market->scenarios().levels[f][market->layout().today]);
  }
  CHECK(today == "curve.USD.3M=0.04 curve.USD.1Y=0.065 curve.USD.5Y=0.08 ");
}

TEST_CASE("a curve whose file gives no tenor is an error, not an empty curve") {
  const TempFolder folder;
  folder.Write("c.csv", "date,source\n2024-03-15,us,5\n");
  folder.Write("n.csv", "date,nominal\n2024-03-15,5\n");
  for (const char* file : {"c.csv", "n.csv", "none.csv"}) {
    const std::string toml =
        fmt::format("as_of = 2024-03-15\nbase_currency = 'X'\ncurve.C.file = '{}'", file);
    CHECK_THAT(ErrorOf(LoadMarket(folder.Write("m.toml", toml))), Contains("curve.C.file:"));
  }
}

TEST_CASE("a key nested without end is refused, not recursed into") {
  std::string key = "a";
  for (int depth = 0; depth < 100'000; ++depth) key += ".a";
  CHECK_THAT(ErrorOf(BuildMarket(key + " = 1")), Contains("nested"));
  CHECK_THAT(ErrorOf(BuildMarket("a = " + std::string(100'000, '['))), Contains("nested"));
}

}  // namespace
}  // namespace plimsoll
