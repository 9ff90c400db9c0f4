// This file is the engine's only use of QuantLib. It takes holiday lists and day counts, and
// touches none of QuantLib's globals.

#include <ql/time/calendars/china.hpp>
#include <ql/time/calendars/russia.hpp>
#include <ql/time/calendars/target.hpp>
#include <ql/time/calendars/unitedkingdom.hpp>
#include <ql/time/calendars/unitedstates.hpp>
#include <ql/time/daycounters/actual360.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <ql/time/daycounters/actualactual.hpp>
#include <ql/time/daycounters/thirty360.hpp>

#include <algorithm>

#include "plimsoll/engine/market_data/calendar.h"
#include "plimsoll/engine/market_data/day_count.h"

namespace plimsoll {
namespace {

namespace ql = QuantLib;

ql::Date ToQuantLib(Date date) {
  constexpr int kSerialOf1970 = 25'569;
  return ql::Date(static_cast<ql::Date::serial_type>(date.days_since_1970()) + kSerialOf1970);
}

ql::Calendar ToQuantLib(BaseCalendar base) {
  switch (base) {
    case BaseCalendar::kRussia:
      return ql::Russia(ql::Russia::Settlement);
    case BaseCalendar::kMoex:
      return ql::Russia(ql::Russia::MOEX);
    case BaseCalendar::kUnitedStates:
      return ql::UnitedStates(ql::UnitedStates::Settlement);
    case BaseCalendar::kTarget:
      return ql::TARGET();
    case BaseCalendar::kChina:
      return ql::China();
    case BaseCalendar::kUnitedKingdom:
      return ql::UnitedKingdom();
  }
  StopOnBrokenInvariant("a known calendar", __FILE__, __LINE__);
}

}  // namespace

std::vector<bool> BusinessDaysOf(BaseCalendar base, Date first, Date last) {
  const ql::Calendar calendar = ToQuantLib(base);
  // QuantLib's exchange calendar throws before 2012, so the country's stands in there.
  const ql::Calendar early =
      base == BaseCalendar::kMoex ? ToQuantLib(BaseCalendar::kRussia) : calendar;
  const ql::Date first_exchange_day(1, ql::January, 2012);
  std::vector<bool> open;
  for (ql::Date day = ToQuantLib(first); day <= ToQuantLib(last); ++day) {
    open.push_back((day < first_exchange_day ? early : calendar).isBusinessDay(day));
  }
  return open;
}

std::optional<int> LastKnownYear(BaseCalendar base) {
  if (base != BaseCalendar::kChina && base != BaseCalendar::kRussia && base != BaseCalendar::kMoex)
    return std::nullopt;
  // The year depends on QuantLib's release, so it is measured. Beyond its lists, a calendar has
  // only rules by date and weekday, which repeat after 56 years. So the last listed day is the last
  // one that differs from the day 56 years later.
  constexpr Date kFirst = Date::FromDays(15'340);  // 2012-01-01
  constexpr Date kLast = Date::FromDays(27'027);   // 2043-12-31
  constexpr int kCycleDays = (56 * 365) + 14;
  const std::vector<bool> listed = BusinessDaysOf(base, kFirst, kLast);
  const std::vector<bool> by_rule = BusinessDaysOf(base, kFirst + kCycleDays, kLast + kCycleDays);
  const auto last = std::mismatch(listed.rbegin(), listed.rend(), by_rule.rbegin()).first;
  return (kLast - static_cast<int>(last - listed.rbegin())).ToCivil().year;
}

double YearFraction(DayCount day_count, Date start, Date end) {
  // The counters are in the order of DayCount. They are made once, since making one allocates.
  static const std::array<ql::DayCounter, 5> kCounters = {
      ql::Actual365Fixed(), ql::Actual360(), ql::ActualActual(ql::ActualActual::ISDA),
      ql::Thirty360(ql::Thirty360::European), ql::Thirty360(ql::Thirty360::BondBasis)};
  return kCounters.at(static_cast<size_t>(day_count))
      .yearFraction(ToQuantLib(start), ToQuantLib(end));
}

}  // namespace plimsoll
