#include "plimsoll/server/feed/limit_history.h"

#include <algorithm>
#include <utility>

namespace plimsoll {

void LimitHistory::Put(const Period& period) {
  const auto number = [&](const Period& one) { return one.last.time.time_since_epoch() / width_; };
  if (periods_.empty() || number(periods_.back()) != number(period))
    return periods_.push_back(period);
  Period& open = periods_.back();
  if (period.lowest.limit < open.lowest.limit) open.lowest = period.lowest;
  open.last = period.last;
}

void LimitHistory::Add(Point point) {
  // Times must not fall, even if the clock is set back.
  if (!periods_.empty()) point.time = std::max(point.time, periods_.back().last.time);
  Put({point, point});
  // One period older than kLength stays, since it gives the value at the start of the chart.
  while (periods_.size() > 1 && periods_[1].lowest.time <= point.time - kLength)
    periods_.erase(periods_.begin());
  while (periods_.size() > kMostPeriods) {
    width_ *= 2;
    for (const Period& period : std::exchange(periods_, {})) Put(period);
  }
}

std::vector<LimitHistory::Point> LimitHistory::Points() const {
  std::vector<Point> points;
  for (const Period& period : periods_) {
    if (period.lowest.limit < period.last.limit) points.push_back(period.lowest);
    points.push_back(period.last);
  }
  return points;
}

}  // namespace plimsoll
