#pragma once

#include <vector>

#include "plimsoll/engine/core/status.h"
#include "plimsoll/engine/market_data/calendar.h"

namespace plimsoll {

inline constexpr size_t kMostPeriods = 1200;
// A coupon may be paid at most this many business days after its period ends.
inline constexpr int kLongestPaymentLag = 30;

enum class Roll : uint8_t { kEndOfMonth };

// A stub is the period of odd length in a schedule that its frequency does not divide evenly. A
// long stub is a short one joined with the period beside it.
enum class Stub : uint8_t { kShortFirst, kLongFirst, kShortLast, kLongLast };

constexpr Names<Roll, 1> NamesOf(Roll /*tag*/) { return {{{Roll::kEndOfMonth, "eom"}}}; }

constexpr Names<Stub, 4> NamesOf(Stub /*tag*/) {
  return {{{Stub::kShortFirst, "short_first"},
           {Stub::kLongFirst, "long_first"},
           {Stub::kShortLast, "short_last"},
           {Stub::kLongLast, "long_last"}}};
}

// A TenorCounter turns a deal's tenors into dates. If dates are not adjusted, the calendar serves
// only for tenors in business days.
struct TenorCounter {
  Date Adjust(Date date) const { return adjusts ? calendar.ModifiedFollowing(date) : date; }
  // Returns the unadjusted date that lies `tenor` after `from`. With `to_month_end`, a tenor in
  // months or years gives the last day of its month.
  Date Count(Tenor tenor, Date from, bool to_month_end = false) const;

  JointCalendar calendar;
  bool adjusts = true;
};

// These terms divide a swap's leg into periods. The dates are unadjusted: they may be holidays.
struct ScheduleTerms {
  Date start;
  Date end;
  Tenor frequency;            // A frequency of zero gives a single period.
  bool end_of_month = false;  // If true, each date between the two is the last day of its month.
  Stub stub = Stub::kShortFirst;
};

// Replaces `dates` with the start of the first period and the end of each. They are counted from
// the end that has no stub: 14 months at a frequency of 6M give periods of 2, 6 and 6 months under
// `short_first`, and of 6 and 8 under `long_last`. It does not allocate if `dates` has room for
// kMostPeriods + 1.
absl::Status BuildUnadjustedSchedule(const ScheduleTerms& terms, std::vector<Date>& dates);

// Does as BuildUnadjustedSchedule, and then moves each date by Modified Following. Dates that move
// to the same day are merged, and it fails if no period is left.
absl::Status BuildSchedule(const ScheduleTerms& terms, const JointCalendar& calendar,
                           std::vector<Date>& dates);

}  // namespace plimsoll
