#pragma once

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/names.h"

namespace plimsoll {

enum class DayCount : uint8_t {
  kActual365Fixed,
  kActual360,
  kActualActualIsda,
  kThirtyE360,
  kThirty360
};

constexpr Names<DayCount, 5> NamesOf(DayCount /*tag*/) {
  return {{{DayCount::kActual365Fixed, "ACT/365F"},
           {DayCount::kActual360, "ACT/360"},
           {DayCount::kActualActualIsda, "ACT/ACT"},
           {DayCount::kThirtyE360, "30E/360"},
           {DayCount::kThirty360, "30/360"}}};
}

// Returns the length of a period in years, for accruing interest. Under ACT/360, 90 days are 0.25.
double YearFraction(DayCount day_count, Date start, Date end);

}  // namespace plimsoll
