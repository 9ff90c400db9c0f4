#include "plimsoll/engine/market_data/history.h"

#include <algorithm>
#include <cmath>

#include "plimsoll/engine/market_data/bootstrap.h"

namespace plimsoll {
namespace {

absl::Status Fault(const Factor& factor, const absl::Status& cause) {
  return At(fmt::format("{} ({})", factor.name, factor.history->source()), cause);
}

// Returns the factor's last observation on or before each of `dates`, which must be in rising
// order.
absl::StatusOr<std::vector<Observation>> Sample(const Factor& factor, std::span<const Date> dates,
                                                int max_stale_days) {
  const std::span<const Observation> all = factor.history->observations();
  size_t known = factor.history->UpTo(dates.front()).size();
  if (known == 0) {
    return Fault(factor, BadInput("the history is too short: it has no value on or before {}",
                                  dates.front().ToString()));
  }
  std::vector<Observation> sampled;
  sampled.reserve(dates.size());
  for (const Date date : dates) {
    while (known < all.size() && all[known].date <= date) ++known;
    const Observation& last = all[known - 1];
    if (date - last.date > max_stale_days)
      return Fault(factor, Stale(date, last.date, max_stale_days));
    sampled.push_back(last);
  }
  return sampled;
}

absl::Status CheckJump(const Factor& factor, const Observation& before, const Observation& after) {
  if (!factor.max_jump || before.value <= 0 || after.value <= 0) return absl::OkStatus();
  const double ratio = std::max(before.value, after.value) / std::min(before.value, after.value);
  if (ratio <= *factor.max_jump) return absl::OkStatus();
  return Fault(factor,
               BadInput("jumps from {} to {} on {}, by more than max_jump = {}. If the "
                        "units changed, restate the earlier values; if the move is real, "
                        "raise max_jump",
                        before.value, after.value, after.date.ToString(), *factor.max_jump));
}

}  // namespace

absl::StatusOr<std::vector<Date>> ObservationDates(const MarketData& market, Date until) {
  std::vector<Date> dates;
  for (const Factor& factor : market.factors) {
    if (!factor.history || !Covers(market.dates, factor.name)) continue;
    const auto merged = static_cast<std::ptrdiff_t>(dates.size());
    for (const Observation& seen : factor.history->UpTo(until)) dates.push_back(seen.date);
    std::inplace_merge(dates.begin(), dates.begin() + merged, dates.end());
    dates.erase(std::unique(dates.begin(), dates.end()), dates.end());
  }
  if (!dates.empty()) return dates;
  const auto other = std::ranges::find_if(market.factors, [&](const Factor& factor) {
    return factor.history && !factor.history->UpTo(until).empty();
  });
  return BadInput("dates: {} has no history up to {}; give it a `file` that has one{}",
                  Quote(market.dates), until.ToString(),
                  other == market.factors.end()
                      ? ""
                      : ", or set `dates` to another series, such as " + TomlText(other->name));
}

std::optional<double> KnownOn(const Factor& factor, Date day, int max_stale_days) {
  if (!factor.history) return factor.value;
  const std::span<const Observation> known = factor.history->UpTo(day);
  if (known.empty() || day - known.back().date > max_stale_days) return std::nullopt;
  return known.back().value;
}

absl::StatusOr<double> TodaysValue(const Factor& factor, const MarketData& market) {
  const std::span<const Observation> known =
      factor.history ? factor.history->UpTo(market.as_of) : std::span<const Observation>();
  if (factor.value) {
    // The given value is checked against the history, in case the two are in different units.
    if (!known.empty()) {
      PLIMSOLL_TRY(CheckJump(factor, known.back(), {market.as_of, *factor.value}));
    }
    return *factor.value;
  }
  if (!factor.history) return BadInput("{}: has neither a value nor a history", factor.name);
  PLIMSOLL_ASSIGN(const auto sampled, Sample(factor, {&market.as_of, 1}, market.max_stale_days));
  if (known.size() > 1) PLIMSOLL_TRY(CheckJump(factor, known[known.size() - 2], known.back()));
  return sampled.front().value;
}

absl::StatusOr<std::vector<double>> TodaysValues(const MarketData& market) {
  Faults faults;
  std::vector<double> values;
  std::vector<bool> bootstrapped(market.factors.size());
  for (const Curve& curve : market.curves) {
    for (const Pillar& pillar : curve.pillars)
      bootstrapped[pillar.factor] = pillar.quote.has_value();
  }
  for (const Factor& factor : market.factors) {
    const absl::StatusOr<double> value =
        bootstrapped[values.size()] ? 0 : TodaysValue(factor, market);
    faults.Add(value.status());
    const bool too_low = factor.kind == FactorKind::kFx
                             ? value.value_or(1) <= 0
                             : factor.kind == FactorKind::kVolatility && value.value_or(0) < 0;
    if (too_low) {
      faults.Add(BadInput("{}: today's value is {}, and must be positive", factor.name, *value));
    }
    values.push_back(value.value_or(0));
  }
  PLIMSOLL_TRY(faults.ToStatus());
  PLIMSOLL_TRY(BootstrapToday(market, values));
  return values;
}

absl::StatusOr<std::vector<double>> ChangesOver(const Factor& factor, std::span<const Date> dates,
                                                size_t horizon, int max_stale_days) {
  PLIMSOLL_CHECK(factor.history && dates.size() > horizon);
  PLIMSOLL_ASSIGN(const std::vector<Observation> sampled, Sample(factor, dates, max_stale_days));
  const bool relative = factor.change == Change::kRelative;
  for (size_t i = 0; i < sampled.size(); ++i) {
    if (relative && sampled[i].value <= 0) {
      return Fault(factor, BadInput("the value is {} on {}, so it has no relative change; use "
                                    "absolute ones (change = \"absolute\")",
                                    sampled[i].value, sampled[i].date.ToString()));
    }
    if (i > 0) PLIMSOLL_TRY(CheckJump(factor, sampled[i - 1], sampled[i]));
  }
  std::vector<double> changes;
  changes.reserve(sampled.size() - horizon);
  for (size_t i = horizon; i < sampled.size(); ++i) {
    const double before = sampled[i - horizon].value;
    changes.push_back(relative ? (sampled[i].value / before) - 1 : sampled[i].value - before);
  }
  return changes;
}

}  // namespace plimsoll
