#pragma once

#include <optional>
#include <span>
#include <vector>

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/names.h"

namespace plimsoll {

enum class BaseCalendar : uint8_t {
  kRussia,
  kMoex,
  kUnitedStates,
  kTarget,
  kChina,
  kUnitedKingdom
};

constexpr Names<BaseCalendar, 6> NamesOf(BaseCalendar /*tag*/) {
  return {{{BaseCalendar::kRussia, "Russia"},
           {BaseCalendar::kMoex, "MOEX"},
           {BaseCalendar::kUnitedStates, "US"},
           {BaseCalendar::kTarget, "TARGET"},
           {BaseCalendar::kChina, "China"},
           {BaseCalendar::kUnitedKingdom, "UK"}}};
}

// Whether each day from `first` to `last` is a business day in QuantLib's calendar.
std::vector<bool> BusinessDaysOf(BaseCalendar base, Date first, Date last);

// The last year that QuantLib lists the holidays of, for a calendar whose holidays are announced
// year by year. Empty for one that follows rules.
std::optional<int> LastKnownYear(BaseCalendar base);

// Business days, resolved once into a table. Immutable. By default only weekends are closed.
class Calendar {
 public:
  Calendar() = default;
  Calendar(std::optional<BaseCalendar> base, std::span<const Date> holidays,
           std::span<const Date> working_days);

  bool IsBusinessDay(Date date) const {
    if (open_.empty()) return !date.IsWeekend();
    const auto place = static_cast<size_t>(date - first_exception_);  // huge for an earlier date
    return place < open_.size() ? open_[place] : !date.IsWeekend();
  }
  // The weekdays that are closed and the weekend days that are open, in order.
  const std::vector<Date>& exceptions() const { return exceptions_; }

 private:
  Date first_exception_;
  std::vector<bool> open_;  // from that day on
  std::vector<Date> exceptions_;
};

// The days that are business days on both of two calendars, which must outlive it.
class JointCalendar {
 public:
  explicit JointCalendar(const Calendar& only) : JointCalendar(only, only) {}
  JointCalendar(const Calendar& first, const Calendar& second) : first_(&first), second_(&second) {}

  bool IsBusinessDay(Date date) const {
    return first_->IsBusinessDay(date) && second_->IsBusinessDay(date);
  }
  Date ModifiedFollowing(Date date) const {
    return IsBusinessDay(date) ? date : MoveOffHoliday(date);
  }
  // Whether no business day follows it in its month.
  bool EndsItsMonth(Date date) const { return AddBusinessDays(date, 1) > date.EndOfMonth(); }
  // Backward if `days` is negative. Zero days leave the date as it is.
  Date AddBusinessDays(Date date, int days) const;

 private:
  Date MoveOffHoliday(Date date) const;

  const Calendar* first_;
  const Calendar* second_;
};

}  // namespace plimsoll
