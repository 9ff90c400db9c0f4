#pragma once

#include <vector>

#include "plimsoll/engine/core/money.h"
#include "plimsoll/server/common/utc_time.h"

namespace plimsoll {

// One code's limit over the last 24 hours, in bounded memory. Time is cut into periods, and each
// keeps only its lowest and its last value. When there are too many periods, their width doubles.
// So a chart loses detail, but never loses a dip. Not thread-safe.
class LimitHistory {
 public:
  static constexpr size_t kMostPeriods = 400;
  static constexpr std::chrono::hours kLength{24};

  struct Point {
    UtcTime time;
    double limit = 0;  // The limit is only drawn on a chart, so it need not be exact.
  };

  void Add(Point point);
  // Returns the points, oldest first. Each value holds until the time of the next point.
  std::vector<Point> Points() const;

 private:
  struct Period {
    Point lowest;
    Point last;
  };

  // Appends `period`, or merges it into the last one if both end in the same span of width_.
  void Put(const Period& period);

  std::chrono::seconds width_{1};
  std::vector<Period> periods_;
};

}  // namespace plimsoll
