#include "plimsoll/engine/market_data/calendar.h"

#include <cstdlib>

namespace plimsoll {
namespace {

constexpr Date kFirstDay = Date::FromDays(-21'915);  // 1910-01-01
constexpr Date kLastDay = Date::FromDays(80'353);    // 2189-12-31

}  // namespace

Calendar::Calendar(std::optional<BaseCalendar> base, std::span<const Date> holidays,
                   std::span<const Date> working_days) {
  if (base) {
    open_ = BusinessDaysOf(*base, kFirstDay, kLastDay);
  } else {
    for (Date day = kFirstDay; day <= kLastDay; day = day + 1) open_.push_back(!day.IsWeekend());
  }
  for (const Date day : holidays) open_.at(static_cast<size_t>(day - kFirstDay)) = false;
  for (const Date day : working_days) open_.at(static_cast<size_t>(day - kFirstDay)) = true;
  for (Date day = kFirstDay; day <= kLastDay; day = day + 1) {
    if (IsBusinessDay(day) == day.IsWeekend()) exceptions_.push_back(day);
  }
}

bool Calendar::IsBusinessDay(Date date) const {
  if (open_.empty() || date < kFirstDay || date > kLastDay) return !date.IsWeekend();
  return open_[static_cast<size_t>(date - kFirstDay)];
}

Date JointCalendar::ModifiedFollowing(Date date) const {
  if (IsBusinessDay(date)) return date;
  const Date following = AddBusinessDays(date, 1);
  return following <= date.EndOfMonth() ? following : AddBusinessDays(date, -1);
}

Date JointCalendar::AddBusinessDays(Date date, int days) const {
  const int step = days < 0 ? -1 : 1;
  for (int left = std::abs(days); left > 0;) {
    date = date + step;
    if (IsBusinessDay(date)) --left;
  }
  return date;
}

}  // namespace plimsoll
