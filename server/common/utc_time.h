#pragma once

#include <chrono>
#include <string>

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/utc_time.h"

namespace plimsoll {

inline UtcTime UtcNow() {
  return std::chrono::floor<std::chrono::microseconds>(std::chrono::system_clock::now());
}

inline UtcTime StartOf(Date date) { return UtcTime(std::chrono::days(date.days_since_1970())); }

// Formats a time as in "2024-03-15T09:30:00.000000Z".
std::string TimeText(UtcTime time);

}  // namespace plimsoll
