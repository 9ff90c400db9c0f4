#include "plimsoll/server/common/utc_time.h"

#include <absl/time/time.h>

namespace plimsoll {

std::string TimeText(UtcTime time) {
  return absl::FormatTime("%Y-%m-%dT%H:%M:%E6SZ",
                          absl::FromUnixMicros(time.time_since_epoch().count()),
                          absl::UTCTimeZone());
}

}  // namespace plimsoll
