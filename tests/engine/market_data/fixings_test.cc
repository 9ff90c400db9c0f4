#include "plimsoll/engine/market_data/fixings.h"

#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/engine/input/tables/series_file.h"
#include "plimsoll/engine/scenario/settings.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"

namespace plimsoll {
namespace {

MarketData RussianMarket(std::string_view index_keys, const std::filesystem::path& folder = ".") {
  return Must(
             ParseMarket(
                 fmt::format("as_of = 2026-04-02\nbase_currency = 'RUB'\ncurve.RUB.values.1Y = "
                             "15\ncurrency.RUB.calendar = 'RU'\n"
                             "calendar.RU = {{ base = 'Russia', file = '{}' }}\n"
                             "[index.RUONIA]\ncurrency = 'RUB'\ncurve = 'RUB'\ntenor = "
                             "'ON'\nday_count = 'ACT/ACT'\n{}",
                             (SourceFolder() / "config/calendars/russia.csv").string(), index_keys),
                 folder / "market.toml"))
      .data;
}

TEST_CASE("with the shipped corrections, Saturday 2024-04-27 follows the Friday") {
  const MarketData market = RussianMarket("");
  const JointCalendar calendar(*market.currencies[0].calendar);
  CHECK(calendar.AddBusinessDays(Day("2024-04-26"), 1) == Day("2024-04-27"));
  CHECK(calendar.AddBusinessDays(Day("2024-04-26"), 2) == Day("2024-05-02"));
  CHECK(calendar.AddBusinessDays(Day("2021-12-30"), 1) == Day("2022-01-10"));
}

TEST_CASE("an overnight index with a long gap, or none at the start, is an error") {
  const MarketData market = RussianMarket("fixings = { 2026-03-02 = 36.5, 2026-03-20 = 73 }");
  const auto growth = [&](const char* start, const char* end) {
    return OvernightGrowth(market, market.indices[0], Day(start), Day(end));
  };
  CHECK(Must(growth("2026-03-22", "2026-04-01")) == Approx(1.02));
  CHECK_THAT(ErrorOf(growth("2026-03-10", "2026-04-01")),
             Contains("RUONIA has no fixing between 2026-03-02 and 2026-03-20"));
  CHECK_THAT(ErrorOf(growth("2026-03-01", "2026-03-03")), Contains("on or before 2026-03-01"));
}

TEST_CASE("a change of market reports only the fixings that it has itself replaced") {
  using Fixings = std::map<Date, double>;
  const MarketData first = RussianMarket("fixings = { 2026-03-30 = 25, 2026-03-31 = 50 }");
  MarketData second = RussianMarket("fixings = { 2026-03-30 = 26, 2026-03-31 = 50 }");
  KeepFormerFixings(first, second);
  CHECK(ReplacedFixings(first, second, "RUONIA") == Fixings{{Day("2026-03-30"), 0.25}});
  CHECK(ReplacedFixings(first, second, "SOFR").empty());

  MarketData unchanged = second;
  KeepFormerFixings(second, unchanged);
  CHECK(ReplacedFixings(second, unchanged, "RUONIA").empty());

  // After 400 days the record of the first change has been dropped.
  MarketData third = RussianMarket("fixings = { 2026-03-30 = 26 }");
  third.as_of = third.as_of + GENERATE(0, 400);
  KeepFormerFixings(second, third);
  CHECK(ReplacedFixings(second, third, "RUONIA") == Fixings{{Day("2026-03-31"), 0.5}});
}

TEST_CASE("compounding reproduces the Bank of Russia's RUONIA index on every day") {
  const auto data = RealData();
  if (!data) return;
  const MarketData market = RussianMarket("file = 'ruonia.csv'\ncolumn = 'ruo'", *data);
  const RateIndex& ruonia = market.indices[0];
  const Series published =
      Must(Must(SeriesFile::Read(*data / "ruonia_index.csv", {})).ReadColumn(1, {}));
  const Date first = ruonia.fixings->observations().front().date;
  double worst = 0;
  size_t days = 0;
  for (const Observation& index : published.observations()) {
    if (index.date <= first) continue;
    const double ours =
        Must(published.On(first)) * Must(OvernightGrowth(market, ruonia, first, index.date));
    worst = std::max(worst, std::abs((ours / index.value) - 1));
    ++days;
  }
  CHECK(days > 5'800);
  CHECK(worst < 1e-11);
}

TEST_CASE("the corrected calendar has the days on which RUONIA was set") {
  const auto data = RealData();
  if (!data) return;
  const MarketData market = RussianMarket("file = 'ruonia.csv'\ncolumn = 'ruo'", *data);
  std::string differing;
  for (Date day = Day("2013-01-01"); day < market.as_of; day = day + 1) {
    const bool set = market.indices[0].fixings->On(day).has_value();
    const Calendar& calendar = *market.currencies[0].calendar;
    // There is none on a year's last working day.
    const bool last =
        JointCalendar(calendar).AddBusinessDays(day, 1).ToCivil().year > day.ToCivil().year;
    if (set != (calendar.IsBusinessDay(day) && !last)) differing += day.ToString() + " ";
  }
  // On these two the central bank still set its exchange rates.
  CHECK(differing == "2020-06-24 2020-07-01 ");
}

}  // namespace
}  // namespace plimsoll
