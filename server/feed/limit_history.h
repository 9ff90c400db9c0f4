#pragma once

#include <vector>

#include "plimsoll/engine/core/money.h"
#include "plimsoll/server/common/utc_time.h"

namespace plimsoll {

// A limit over the last day, in bounded room. It keeps the lowest and the last value of each
// period, and the periods grow as there come to be too many. So a dip is never lost.
class LimitHistory {
 public:
  static constexpr size_t kMostPeriods = 400;
  static constexpr std::chrono::hours kLength{24};

  struct Point {
    UtcTime time;
    double limit = 0;  // for a chart
  };

  void Add(Point point);
  std::vector<Point> Points() const;  // oldest first; each holds until the next

 private:
  struct Period {
    Point lowest;
    Point last;
  };

  void Put(const Period& period);

  std::chrono::seconds width_{1};
  std::vector<Period> periods_;
};

}  // namespace plimsoll
