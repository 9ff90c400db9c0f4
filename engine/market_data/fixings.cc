#include "plimsoll/engine/market_data/fixings.h"

#include <algorithm>

#include "plimsoll/engine/market_data/deal_calendar.h"

namespace plimsoll {

absl::StatusOr<std::optional<double>> TermFixing(const MarketData& market, const RateIndex& index,
                                                 Date start, size_t changes_seen) {
  const Date date = FixingDate(market, index, start, changes_seen);
  const std::optional<double> fixing =
      index.fixings && date <= market.as_of ? index.fixings->On(date) : std::nullopt;
  if (fixing || date >= market.as_of) return fixing;
  return absl::FailedPreconditionError(
      fmt::format("index: {} has no fixing for {}", index.name, date.ToString()));
}

absl::StatusOr<double> OvernightGrowth(const MarketData& market, const RateIndex& index, Date start,
                                       Date end) {
  const size_t known_at_start = index.fixings ? index.fixings->UpTo(start).size() : 0;
  if (known_at_start == 0) {
    return absl::FailedPreconditionError(
        fmt::format("index: {} has no fixing on or before {}", index.name, start.ToString()));
  }
  const std::span<const Observation> fixings =
      index.fixings->UpTo(end - 1).subspan(known_at_start - 1);
  double growth = 1;
  for (size_t i = 0; i < fixings.size(); ++i) {
    const Date until = i + 1 < fixings.size() ? fixings[i + 1].date : end;
    if (until - fixings[i].date > market.max_stale_days) {
      return absl::FailedPreconditionError(fmt::format(
          "index: {} has no fixing between {} and {}, which is more than max_stale_days",
          index.name, fixings[i].date.ToString(), until.ToString()));
    }
    growth *= 1 + (fixings[i].value *
                   YearFraction(index.day_count, std::max(start, fixings[i].date), until));
  }
  return growth;
}

absl::Status CheckFixedUpTo(const MarketData& market, const RateIndex& index, Date end) {
  const Date needed = JointCalendar(*FixingCalendar(market, index)).AddBusinessDays(end, -1);
  const std::span<const Observation> known =
      index.fixings ? index.fixings->UpTo(market.as_of) : std::span<const Observation>();
  if (!known.empty() && known.back().date >= needed) return absl::OkStatus();
  return absl::FailedPreconditionError(
      fmt::format("index: {} has no fixing {}, and the coupon of {} needs them up to {}",
                  index.name, known.empty() ? "at all" : "after " + known.back().date.ToString(),
                  end.ToString(), needed.ToString()));
}

}  // namespace plimsoll
