#include "plimsoll/engine/market_data/calendar.h"

#include <algorithm>
#include <cstdlib>
#include <set>

namespace plimsoll {
namespace {

constexpr Date kFirstDay = Date::FromDays(-21'915);  // 1910-01-01
constexpr Date kLastDay = Date::FromDays(80'353);    // 2189-12-31

}  // namespace

Calendar::Calendar(std::optional<BaseCalendar> base, std::span<const Date> holidays,
                   std::span<const Date> working_days) {
  std::set<Date> unusual;
  const auto set = [&](Date day, bool open) {
    if (open == day.IsWeekend()) {
      unusual.insert(day);
    } else {
      unusual.erase(day);
    }
  };
  if (base) {
    const std::vector<bool> open = BusinessDaysOf(*base, kFirstDay, kLastDay);
    for (Date day = kFirstDay; day <= kLastDay; day = day + 1) {
      if (open[static_cast<size_t>(day - kFirstDay)] == day.IsWeekend()) unusual.insert(day);
    }
  }
  for (const Date day : holidays) set(day, false);
  for (const Date day : working_days) set(day, true);
  exceptions_.assign(unusual.begin(), unusual.end());
  if (exceptions_.empty()) return;
  first_exception_ = exceptions_.front();
  // Only the span of the exceptions needs a table, which keeps a short calendar quick to restore.
  for (Date day = exceptions_.front(); day <= exceptions_.back(); day = day + 1)
    open_.push_back(!day.IsWeekend());
  for (const Date day : exceptions_) open_[static_cast<size_t>(day - exceptions_.front())].flip();
}

Calendar Calendar::Joining(std::span<const Calendar* const> parts, std::span<const Date> holidays,
                           std::span<const Date> working_days) {
  std::vector<Date> closed(holidays.begin(), holidays.end());
  std::vector<Date> open(working_days.begin(), working_days.end());
  for (const Calendar* part : parts) {
    for (const Date day : part->exceptions()) {
      if (std::ranges::count(holidays, day) > 0) continue;
      const auto is_open = [&](const Calendar* one) { return one->IsBusinessDay(day); };
      (std::ranges::all_of(parts, is_open) ? open : closed).push_back(day);
    }
  }
  return {std::nullopt, closed, open};
}

Date JointCalendar::MoveOffHoliday(Date date) const {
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
