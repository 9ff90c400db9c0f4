#include "plimsoll/engine/market_data/series.h"

#include <algorithm>
#include <functional>

namespace plimsoll {

Series::Series(std::string source, std::vector<Observation> observations)
    : source_(std::move(source)), observations_(std::move(observations)) {
  PLIMSOLL_CHECK(std::ranges::adjacent_find(observations_, std::greater_equal(),
                                            &Observation::date) == observations_.end());
}

std::span<const Observation> Series::UpTo(Date date) const {
  return {observations_.begin(),
          std::ranges::upper_bound(observations_, date, {}, &Observation::date)};
}

std::optional<double> Series::On(Date date) const {
  const std::span<const Observation> known = UpTo(date);
  if (known.empty() || known.back().date != date) return std::nullopt;
  return known.back().value;
}

std::shared_ptr<const Series> WithChanges(const std::shared_ptr<const Series>& series,
                                          const std::map<Date, std::optional<double>>& changes) {
  if (changes.empty()) return series;
  std::span<const Observation> rest = series ? series->observations() : decltype(rest)();
  std::vector<Observation> merged;
  merged.reserve(rest.size() + changes.size());
  for (const auto& [date, value] : changes) {
    for (; !rest.empty() && rest.front().date <= date; rest = rest.subspan(1)) {
      if (rest.front().date < date) merged.push_back(rest.front());
    }
    if (value) merged.push_back({date, *value});
  }
  merged.insert(merged.end(), rest.begin(), rest.end());
  return std::make_shared<Series>(series ? series->source() : "", std::move(merged));
}

absl::Status Stale(Date date, Date last, int max_stale_days) {
  return BadInput("stale on {}: the last value is of {}, {} days before, and max_stale_days is {}",
                  date.ToString(), last.ToString(), date - last, max_stale_days);
}

}  // namespace plimsoll
