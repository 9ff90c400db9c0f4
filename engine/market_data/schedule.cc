#include "plimsoll/engine/market_data/schedule.h"

#include <algorithm>

namespace plimsoll {

Date TenorCounter::Count(Tenor tenor, Date from, bool to_month_end) const {
  if (tenor.CountsBusinessDays()) return calendar.AddBusinessDays(Adjust(from), tenor.count);
  if (tenor.count == 0) return from;
  const Date date = from + tenor;
  // A short tenor must not roll back to the day that it counts from. A tenor in months cannot,
  // since adjusting never takes a date out of its month.
  if (tenor.unit == Tenor::Unit::kMonths) return to_month_end ? date.EndOfMonth() : date;
  const Date counted_from = Adjust(from);
  return Adjust(date) > counted_from ? date : calendar.AddBusinessDays(counted_from, 1);
}

absl::Status BuildUnadjustedSchedule(const ScheduleTerms& terms, std::vector<Date>& dates) {
  const bool forward = terms.stub == Stub::kShortLast || terms.stub == Stub::kLongLast;
  const Date first = forward ? terms.start : terms.end;
  const Date last = forward ? terms.end : terms.start;
  const auto rolled = [&](Date date) { return terms.end_of_month ? date.EndOfMonth() : date; };
  dates.assign(1, first);
  Date date = first;
  while (forward ? date < last : date > last) {
    if (dates.size() > kMostPeriods) {
      return BadInput("frequency: gives more than {} periods", kMostPeriods);
    }
    const int periods = static_cast<int>(dates.size()) * (forward ? 1 : -1);
    date = terms.frequency.count == 0 ? last : rolled(first + (terms.frequency * periods));
    dates.push_back(std::clamp(date, terms.start, terms.end));
  }
  // Under the end-of-month rule, an end on its month's last business day leaves no stub.
  const bool has_stub = date != (forward ? rolled(last) : last);
  const bool is_long = terms.stub == Stub::kLongFirst || terms.stub == Stub::kLongLast;
  if (has_stub && is_long && dates.size() > 2) dates.erase(dates.end() - 2);
  if (!forward) std::ranges::reverse(dates);
  return absl::OkStatus();
}

absl::Status BuildSchedule(const ScheduleTerms& terms, const JointCalendar& calendar,
                           std::vector<Date>& dates) {
  PLIMSOLL_TRY(BuildUnadjustedSchedule(terms, dates));
  for (Date& date : dates) date = calendar.ModifiedFollowing(date);
  // A stub of a day or two can vanish when its ends move.
  dates.erase(std::unique(dates.begin(), dates.end()), dates.end());
  if (dates.size() < 2) return BadInput("end: moves to the same business day as the start");
  return absl::OkStatus();
}

}  // namespace plimsoll
