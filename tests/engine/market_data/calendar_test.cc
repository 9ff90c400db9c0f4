#include "plimsoll/engine/market_data/calendar.h"

#include "plimsoll/engine/market_data/day_count.h"
#include "plimsoll/tests/support/checks.h"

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
    for (const char* day : {"1990-01-01", "2015-01-01"}) {
      CHECK_FALSE(calendar.IsBusinessDay(Day(day)));
    }
    CHECK(calendar.IsBusinessDay(Day("2024-07-17")));
  }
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
}

}  // namespace
}  // namespace plimsoll
