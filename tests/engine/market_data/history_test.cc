#include "plimsoll/engine/market_data/history.h"

#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/engine/scenario/historical.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"

namespace plimsoll {
namespace {

// The one-day historical changes of fx.X, whose table holds `keys`.
absl::StatusOr<std::vector<double>> Changes(const std::filesystem::path& file,
                                            std::string_view as_of, int scenarios,
                                            std::string_view keys = "",
                                            std::string_view set_keys = "") {
  const std::string toml = fmt::format(
      "as_of = {}\nbase_currency = 'RUB'\ndates = 'fx.X'\n[fx.X]\nfile = '{}'\n{}\n"
      "[historical]\nscenarios = {}\nhorizon = 1\nconfidence = 0.5\n{}",
      as_of, file.string(), keys, scenarios, set_keys);
  PLIMSOLL_ASSIGN(const MarketDefinition market, ParseMarket(toml, "market.toml"));
  PLIMSOLL_TRY(TodaysValues(market.data).status());
  PLIMSOLL_ASSIGN(const HistoricalSet set,
                  BuildHistorical(market.data, Must(market.risk.historical)));
  return set.changes.front();
}

constexpr std::string_view kFiveDays =
    "date,x\n2024-01-08,10\n2024-01-09,20\n2024-01-10,25\n2024-01-11,50\n2024-01-12,5000\n";

TEST_CASE("nothing after as_of is used") {
  const TempFolder folder;
  const auto file = folder.Write("x.csv", kFiveDays);
  CHECK(Must(Changes(file, "2024-01-11", 2)) == std::vector{0.25, 1.0});
  CHECK(Must(Changes(file, "2024-01-10", 2, "shift_days = -1")) == std::vector{0.25, 1.0});
}

TEST_CASE("a stress period adds its changes, and none twice") {
  const TempFolder folder;
  const auto file = folder.Write("x.csv", kFiveDays);
  const auto with_stress = [&](const char* periods) {
    return Changes(file, "2024-01-11", 1, "change = 'absolute'",
                   fmt::format("stress = {}", periods));
  };
  CHECK(Must(with_stress("[[2024-01-01, 2024-01-09], [2024-01-09, 2024-01-09]]")) ==
        std::vector{10.0, 25.0});
  CHECK(Must(with_stress("[[2024-01-10, 2024-01-31]]")) == std::vector{5.0, 25.0});
  CHECK_THAT(ErrorOf(with_stress("[[2020-01-01, 2020-02-01]]")),
             Contains("2020-01-01 to 2020-02-01"));
}

TEST_CASE("a short or stale history is an error that says by how much") {
  const TempFolder folder;
  const auto file = folder.Write("x.csv", kFiveDays);
  CHECK_THAT(ErrorOf(Changes(file, "2024-01-11", 4)), Contains("need 5") && Contains("has 4"));
  const auto old = folder.Write("old.csv", "date,x\n2024-01-08,10\n2024-01-09,11\n");
  CHECK(Changes(old, "2024-01-23", 1).ok());
  CHECK_THAT(ErrorOf(Changes(old, "2024-01-24", 1)),
             Contains("fx.X") && Contains("old.csv") && Contains("2024-01-09, 15 days before"));
}

TEST_CASE("today's value in other units than its history is an error") {
  const TempFolder folder;
  CHECK_THAT(ErrorOf(Changes(folder.Write("x.csv", kFiveDays), "2024-01-11", 2, "value = 0.5")),
             Contains("jumps from 50 to 0.5"));
}

TEST_CASE("the oil price of April 2020 has absolute changes and no relative ones") {
  const auto data = RealData();
  if (!data) return;
  CHECK_THAT(ErrorOf(Changes(*data / "wti.csv", "2020-04-30", 20)),
             Contains("2020-04-20") && Contains("absolute"));
  const std::vector<double> changes =
      Must(Changes(*data / "wti.csv", "2020-04-21", 2, "change = 'absolute'"));
  CHECK_THAT(changes, Catch::Approx(std::vector{-55.29, 45.89}));
}

TEST_CASE("the redenomination of 1998 is an error unless the jump is allowed") {
  const auto data = RealData();
  if (!data) return;
  CHECK_THAT(ErrorOf(Changes(*data / "usd_rub.csv", "1998-03-02", 100)),
             Contains("5960 to 5.96 on 1998-01-01") && Contains("units"));
  const std::vector<double> allowed =
      Must(Changes(*data / "usd_rub.csv", "1998-03-02", 100, "max_jump = 2000"));
  CHECK(std::ranges::min(allowed) == Approx(-0.999));
}

}  // namespace
}  // namespace plimsoll
