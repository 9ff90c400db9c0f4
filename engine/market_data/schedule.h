#pragma once

#include <vector>

#include "plimsoll/engine/core/status.h"
#include "plimsoll/engine/market_data/calendar.h"

namespace plimsoll {

inline constexpr size_t kMostPeriods = 1200;

// These terms divide a swap's leg into periods. The dates are unadjusted: they may be holidays.
struct ScheduleTerms {
  Date start;
  Date end;
  Tenor frequency;
  bool end_of_month = false;  // If true, each date between the two is the last day of its month.
};

// Replaces `dates` with the start of the first period and the end of each. They are counted back
// from the end, so a short stub comes first: 14 months at a frequency of 6M give periods of 2, 6
// and 6 months. It does not allocate if `dates` has room for kMostPeriods + 1.
absl::Status BuildUnadjustedSchedule(const ScheduleTerms& terms, std::vector<Date>& dates);

// Does as BuildUnadjustedSchedule, and then moves each date by Modified Following. Dates that move
// to the same day are merged, and it fails if no period is left.
absl::Status BuildSchedule(const ScheduleTerms& terms, const JointCalendar& calendar,
                           std::vector<Date>& dates);

}  // namespace plimsoll
