#pragma once

#include <optional>
#include <span>
#include <vector>

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/market_data/base_calendar.h"

namespace plimsoll {

// A Calendar says which days are business days. It is immutable, and is worked out once into a
// table. The default one is closed only at weekends.
class Calendar {
 public:
  Calendar() = default;
  // Starts from `base`, or from weekends only, then closes `holidays` and opens `working_days`.
  Calendar(std::optional<BaseCalendar> base, std::span<const Date> holidays,
           std::span<const Date> working_days);
  // Starts from the days on which all of `parts` are open, and corrects them in the same way.
  static Calendar Joining(std::span<const Calendar* const> parts, std::span<const Date> holidays,
                          std::span<const Date> working_days);

  bool IsBusinessDay(Date date) const {
    if (open_.empty()) return !date.IsWeekend();
    // An earlier date wraps to a huge index.
    const auto place = static_cast<size_t>(date - first_exception_);
    return place < open_.size() ? open_[place] : !date.IsWeekend();
  }
  // Returns the weekdays that are closed and the weekend days that are open, in order of date. They
  // define the calendar.
  const std::vector<Date>& exceptions() const { return exceptions_; }

 private:
  Date first_exception_;
  std::vector<bool> open_;  // It has each day from the first exception to the last.
  std::vector<Date> exceptions_;
};

// A JointCalendar is open on the days when both of two calendars are, as a deal in two currencies
// needs. The calendars must outlive it.
class JointCalendar {
 public:
  explicit JointCalendar(const Calendar& only) : JointCalendar(only, only) {}
  JointCalendar(const Calendar& first, const Calendar& second) : first_(&first), second_(&second) {}

  bool IsBusinessDay(Date date) const {
    return first_->IsBusinessDay(date) && second_->IsBusinessDay(date);
  }
  // Moves a holiday to the next business day or, if that is in the next month, to the previous one.
  // So Sunday 31 May 2026 moves back to Friday 29 May.
  Date ModifiedFollowing(Date date) const {
    return IsBusinessDay(date) ? date : MoveOffHoliday(date);
  }
  // Returns true if no business day follows `date` in its month.
  bool EndsItsMonth(Date date) const { return AddBusinessDays(date, 1) > date.EndOfMonth(); }
  // Counts backward if `days` is negative. With zero days it returns `date`, even if that is a
  // holiday.
  Date AddBusinessDays(Date date, int days) const;

 private:
  Date MoveOffHoliday(Date date) const;

  const Calendar* first_;
  const Calendar* second_;
};

}  // namespace plimsoll
