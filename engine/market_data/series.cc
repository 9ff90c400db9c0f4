#include "plimsoll/engine/market_data/series.h"

#include <algorithm>
#include <functional>

#include "plimsoll/engine/core/status.h"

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

}  // namespace plimsoll
