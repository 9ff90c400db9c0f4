#include "plimsoll/engine/market_data/calendar.h"

#include "plimsoll/engine/market_data/day_count.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {
namespace {

TEST_CASE("corrections belong to one calendar, not to its base") {
  const Calendar corrected(BaseCalendar::kRussia, {{Day("2024-04-29")}}, {{Day("2024-04-27")}});
  const Calendar plain(BaseCalendar::kRussia, {}, {});
  CHECK(JointCalendar(corrected).AddBusinessDays(Day("2024-04-26"), 1) == Day("2024-04-27"));
  CHECK(JointCalendar(plain).AddBusinessDays(Day("2024-04-26"), 1) == Day("2024-04-29"));
  CHECK_FALSE(corrected.IsBusinessDay(Day("2024-04-29")));
}

TEST_CASE("Modified Following stays in the month, on both calendars") {
  const Calendar weekends;
  const Calendar us(BaseCalendar::kUnitedStates, {}, {});
  CHECK(JointCalendar(weekends).ModifiedFollowing(Day("2024-06-15")) == Day("2024-06-17"));
  CHECK(JointCalendar(weekends).ModifiedFollowing(Day("2024-06-29")) == Day("2024-06-28"));
  CHECK(JointCalendar(weekends, us).ModifiedFollowing(Day("2024-07-04")) == Day("2024-07-05"));
}

TEST_CASE("every base calendar closes for the new year, also before its exchange opened") {
  for (const auto& [base, name] : NamesOf(BaseCalendar{})) {
    CAPTURE(name);
    const Calendar calendar(base, {}, {});
    // India's exchange is open on that day.
    for (const char* day : {"1990-01-01", "2015-01-01"}) {
      CHECK(calendar.IsBusinessDay(Day(day)) == (base == BaseCalendar::kIndia));
    }
    CHECK(calendar.IsBusinessDay(Day("2024-07-17")));
  }
}

TEST_CASE("Fedwire and China's interbank market open on days when the older calendars close") {
  const auto is_open = [](BaseCalendar base, const char* day) {
    return Calendar(base, {}, {}).IsBusinessDay(Day(day));
  };
  // Independence Day 2020 was a Saturday, and China worked on Sunday 26 April of that year.
  CHECK(is_open(BaseCalendar::kFedwire, "2020-07-03"));
  CHECK_FALSE(is_open(BaseCalendar::kUnitedStates, "2020-07-03"));
  CHECK(is_open(BaseCalendar::kChinaInterbank, "2020-04-26"));
  CHECK_FALSE(is_open(BaseCalendar::kChina, "2020-04-26"));
}

TEST_CASE("a joined calendar is open when all its parts are, and then has its own corrections") {
  const MarketData market = PaperMarket(R"(
    calendar.BOTH = { joins = ["A", "B"], holidays = [2024-03-20], working_days = [2024-03-21] }
    calendar.A = { holidays = [2024-03-18, 2024-03-21], working_days = [2024-03-23, 2024-03-24], last_known_year = 2030 }
    calendar.B = { holidays = [2024-03-19], working_days = [2024-03-23], last_known_year = 2026 })")
                                ->data();
  const NamedCalendar& both = market.calendars[Must(FindByName(market.calendars, "BOTH", ""))];
  CHECK(both.calendar->exceptions() ==
        std::vector{Day("2024-03-18"), Day("2024-03-19"), Day("2024-03-20"), Day("2024-03-23")});
  CHECK(both.last_known_year == 2026);
  const auto error = [](std::string_view more) {
    return ErrorOf(BuildMarket(fmt::format("{}{}", kPaperMarket, more)));
  };
  CHECK_THAT(error("calendar.A.joins = ['B']\ncalendar.B.joins = ['A']"),
             Contains("calendar.B.joins: 'A' leads back to this calendar"));
  CHECK_THAT(error("calendar.A.joins = ['NY']"),
             Contains("calendar.A.joins: the market has no calendar 'NY'"));
}

TEST_CASE("day counts follow their definitions") {
  const Date start = Day("2023-10-31");
  const Date end = Day("2024-03-31");
  CHECK(YearFraction(DayCount::kActual365Fixed, start, end) == Approx(152.0 / 365));
  CHECK(YearFraction(DayCount::kActual360, start, end) == Approx(152.0 / 360));
  CHECK(YearFraction(DayCount::kActualActualIsda, start, end) ==
        Approx((62.0 / 365) + (90.0 / 366)));
  CHECK(YearFraction(DayCount::kThirtyE360, start, end) == Approx(150.0 / 360));
}

TEST_CASE("the bond basis cuts a 31st only after a 30th or a 31st, and leaves February alone") {
  const auto [start, end, days] = GENERATE(table<const char*, const char*, double>({
      {"2024-01-15", "2024-07-31", 196},
      {"2024-01-30", "2024-07-31", 180},
      {"2024-01-31", "2024-07-31", 180},
      {"2024-02-29", "2024-08-31", 182},
      {"2023-08-31", "2024-02-29", 179},
  }));
  CHECK(360 * YearFraction(DayCount::kThirty360, Day(start), Day(end)) == Approx(days));
}

TEST_CASE("a calendar's last known year is the last that has its long holidays") {
  const int year = Must(LastKnownYear(BaseCalendar::kChina));
  const Calendar china(BaseCalendar::kChina, {}, {});
  const auto closed_days = [&](int in) {
    return std::ranges::count(china.exceptions(), in, [](Date day) { return day.ToCivil().year; });
  };
  CHECK(closed_days(year) > 10);
  CHECK(closed_days(year + 1) <= 1);
  CHECK_FALSE(LastKnownYear(BaseCalendar::kTarget).has_value());
  // Easter, which no list is needed for, must not pass for a listed holiday.
  CHECK(Must(LastKnownYear(BaseCalendar::kHongKong)) < 2040);
}

}  // namespace
}  // namespace plimsoll
