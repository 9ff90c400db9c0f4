#pragma once

#include <vector>

#include "plimsoll/engine/core/status.h"
#include "plimsoll/engine/market_data/calendar.h"

namespace plimsoll {

inline constexpr size_t kMostPeriods = 1200;

struct ScheduleTerms {
  Date start;
  Date end;
  Tenor frequency;
  bool end_of_month = false;
};

// Replaces `dates` by the unadjusted bounds of the periods, first to last. They are counted back
// from the end, so a short stub comes first. Allocates nothing if `dates` has room for
// kMostPeriods + 1.
absl::Status BuildUnadjustedSchedule(const ScheduleTerms& terms, std::vector<Date>& dates);

// The same bounds, adjusted.
absl::Status BuildSchedule(const ScheduleTerms& terms, const JointCalendar& calendar,
                           std::vector<Date>& dates);

}  // namespace plimsoll
