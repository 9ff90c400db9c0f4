// This file is the engine's only use of QuantLib. It takes holiday lists and day counts, and
// touches none of QuantLib's globals.

#include <ql/time/calendars/australia.hpp>
#include <ql/time/calendars/brazil.hpp>
#include <ql/time/calendars/canada.hpp>
#include <ql/time/calendars/china.hpp>
#include <ql/time/calendars/czechrepublic.hpp>
#include <ql/time/calendars/denmark.hpp>
#include <ql/time/calendars/germany.hpp>
#include <ql/time/calendars/hongkong.hpp>
#include <ql/time/calendars/hungary.hpp>
#include <ql/time/calendars/india.hpp>
#include <ql/time/calendars/japan.hpp>
#include <ql/time/calendars/mexico.hpp>
#include <ql/time/calendars/newzealand.hpp>
#include <ql/time/calendars/norway.hpp>
#include <ql/time/calendars/poland.hpp>
#include <ql/time/calendars/russia.hpp>
#include <ql/time/calendars/singapore.hpp>
#include <ql/time/calendars/southafrica.hpp>
#include <ql/time/calendars/southkorea.hpp>
#include <ql/time/calendars/sweden.hpp>
#include <ql/time/calendars/switzerland.hpp>
#include <ql/time/calendars/target.hpp>
#include <ql/time/calendars/turkey.hpp>
#include <ql/time/calendars/unitedkingdom.hpp>
#include <ql/time/calendars/unitedstates.hpp>
#include <ql/time/daycounters/actual360.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <ql/time/daycounters/actualactual.hpp>
#include <ql/time/daycounters/thirty360.hpp>

#include <algorithm>

#include "plimsoll/engine/market_data/base_calendar.h"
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
    case BaseCalendar::kFedwire:
      return ql::UnitedStates(ql::UnitedStates::FederalReserve);
    case BaseCalendar::kChinaInterbank:
      return ql::China(ql::China::IB);
    case BaseCalendar::kNewYorkExchange:
      return ql::UnitedStates(ql::UnitedStates::NYSE);
    case BaseCalendar::kUsGovernmentBond:
      return ql::UnitedStates(ql::UnitedStates::GovernmentBond);
    case BaseCalendar::kAustralia:
      return ql::Australia();
    case BaseCalendar::kBrazil:
      return ql::Brazil();
    case BaseCalendar::kCanada:
      return ql::Canada();
    case BaseCalendar::kCzechRepublic:
      return ql::CzechRepublic();
    case BaseCalendar::kDenmark:
      return ql::Denmark();
    case BaseCalendar::kGermany:
      return ql::Germany(ql::Germany::Settlement);
    case BaseCalendar::kHongKong:
      return ql::HongKong();
    case BaseCalendar::kHungary:
      return ql::Hungary();
    case BaseCalendar::kIndia:
      return ql::India();
    case BaseCalendar::kJapan:
      return ql::Japan();
    case BaseCalendar::kMexico:
      return ql::Mexico();
    case BaseCalendar::kNewZealand:
      return ql::NewZealand();
    case BaseCalendar::kNorway:
      return ql::Norway();
    case BaseCalendar::kPoland:
      return ql::Poland();
    case BaseCalendar::kSingapore:
      return ql::Singapore();
    case BaseCalendar::kSouthAfrica:
      return ql::SouthAfrica();
    case BaseCalendar::kSouthKorea:
      return ql::SouthKorea(ql::SouthKorea::Settlement);
    case BaseCalendar::kSweden:
      return ql::Sweden();
    case BaseCalendar::kSwitzerland:
      return ql::Switzerland();
    case BaseCalendar::kTurkey:
      return ql::Turkey();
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
  using enum BaseCalendar;
  constexpr std::array kListed = {kRussia, kMoex,      kChina,      kChinaInterbank, kHongKong,
                                  kIndia,  kSingapore, kSouthKorea, kTurkey};
  if (std::ranges::count(kListed, base) == 0) return std::nullopt;
  // The year depends on QuantLib's release, so it is measured. Beyond its lists, a calendar has
  // only rules by date and weekday, which repeat after 56 years. So the last listed day is the last
  // one that differs from the day 56 years later. Easter does not repeat so, and TARGET, which
  // otherwise does, shows the days that it affects.
  constexpr Date kFirst = Date::FromDays(15'340);  // 2012-01-01
  constexpr Date kLast = Date::FromDays(27'027);   // 2043-12-31
  constexpr int kCycleDays = (56 * 365) + 14;
  const auto breaks_cycle = [](const ql::Calendar& calendar, Date day) {
    return calendar.isBusinessDay(ToQuantLib(day)) !=
           calendar.isBusinessDay(ToQuantLib(day + kCycleDays));
  };
  const ql::Calendar calendar = ToQuantLib(base);
  const ql::Calendar easter = ToQuantLib(kTarget);
  Date last = kLast;
  while (last > kFirst && (!breaks_cycle(calendar, last) || breaks_cycle(easter, last)))
    last = last - 1;
  return last.ToCivil().year;
}

double YearFraction(DayCount day_count, Date start, Date end) {
  // QuantLib gives the same bits for these two, but its dates are too slow for an order's check.
  if (day_count == DayCount::kActual365Fixed) return (end - start) / 365.0;
  if (day_count == DayCount::kActual360) return (end - start) / 360.0;
  // The counters are in the order of DayCount. They are made once, since making one allocates.
  static const std::array<ql::DayCounter, 5> kCounters = {
      ql::Actual365Fixed(), ql::Actual360(), ql::ActualActual(ql::ActualActual::ISDA),
      ql::Thirty360(ql::Thirty360::European), ql::Thirty360(ql::Thirty360::BondBasis)};
  return kCounters.at(static_cast<size_t>(day_count))
      .yearFraction(ToQuantLib(start), ToQuantLib(end));
}

}  // namespace plimsoll
