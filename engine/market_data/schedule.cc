#include "plimsoll/engine/market_data/schedule.h"

#include <algorithm>

namespace plimsoll {

absl::Status BuildUnadjustedSchedule(const ScheduleTerms& terms, std::vector<Date>& dates) {
  dates.assign(1, terms.end);
  for (int periods = 1; dates.back() > terms.start; ++periods) {
    if (dates.size() > kMostPeriods) {
      return BadInput("frequency: gives more than {} periods", kMostPeriods);
    }
    const Date date = terms.end + (terms.frequency * -periods);
    dates.push_back(std::max(terms.end_of_month ? date.EndOfMonth() : date, terms.start));
  }
  std::ranges::reverse(dates);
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
