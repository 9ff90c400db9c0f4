#include "plimsoll/engine/market_data/fixings.h"

#include <algorithm>

#include "plimsoll/engine/market_data/deal_calendar.h"

namespace plimsoll {
namespace {

// Returns the fixings of `before` that `after` gives differently or not at all, with their old
// values. It looks back only as far as a late fill can.
std::map<Date, double> CompareFixings(const MarketData& running, const RateIndex& before,
                                      const RateIndex& after) {
  std::map<Date, double> replaced;
  if (!before.fixings) return replaced;
  for (const auto& [date, value] : before.fixings->UpTo(running.as_of)) {
    if (running.as_of - date > MarketData::kDaysPastTermsAreKept) continue;
    if (!after.fixings || after.fixings->On(date) != value) replaced.emplace(date, value);
  }
  return replaced;
}

bool IsTooOldToKeep(const FormerFixings& former, Date as_of) {
  return as_of - former.until > MarketData::kDaysPastTermsAreKept;
}

}  // namespace

absl::Status NoFixing(const RateIndex& index, Date day) {
  return absl::FailedPreconditionError(
      fmt::format("index: {} has no fixing for {}", index.name, day.ToString()));
}

absl::StatusOr<std::optional<double>> TermFixing(const MarketData& market, const RateIndex& index,
                                                 Date start, size_t changes_seen) {
  const Date date = FixingDate(market, index, start, changes_seen);
  const std::optional<double> fixing =
      index.fixings && date <= market.as_of ? index.fixings->On(date) : std::nullopt;
  if (fixing || date >= market.as_of) return fixing;
  return NoFixing(index, date);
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
    const double interest =
        fixings[i].value * YearFraction(index.day_count, std::max(start, fixings[i].date), until);
    growth = index.averaging == Averaging::kCompound ? growth * (1 + interest) : growth + interest;
  }
  return growth;
}

CouponTerms CouponTermsOf(const RateIndex& index) {
  return {index.day_count, index.fixing_days, index.overnight, index.averaging};
}

void KeepFormerFixings(const MarketData& running, MarketData& next) {
  next.former_fixings = running.former_fixings;
  std::erase_if(next.former_fixings,
                [&](const FormerFixings& former) { return IsTooOldToKeep(former, next.as_of); });
  for (const RateIndex& before : running.indices) {
    const auto after = std::ranges::find(next.indices, before.name, &RateIndex::name);
    if (after == next.indices.end()) continue;
    FormerFixings former{running.as_of, before.name, CompareFixings(running, before, *after)};
    if (CouponTermsOf(before) != CouponTermsOf(*after)) former.terms = CouponTermsOf(before);
    if (!former.values.empty() || former.terms) next.former_fixings.push_back(std::move(former));
  }
}

std::map<Date, double> ReplacedFixings(const MarketData& running, const MarketData& next,
                                       std::string_view index) {
  // An earlier change on the same day has the same `until`, so only its place tells it apart.
  const auto inherited = std::ranges::count_if(
      running.former_fixings,
      [&](const FormerFixings& former) { return !IsTooOldToKeep(former, next.as_of); });
  for (auto i = static_cast<size_t>(inherited); i < next.former_fixings.size(); ++i) {
    if (next.former_fixings[i].index == index) return next.former_fixings[i].values;
  }
  return {};
}

std::optional<RateIndex> IndexAsPaid(const MarketData& market, const RateIndex& index, Date paid) {
  std::map<Date, std::optional<double>> as_paid;
  std::optional<CouponTerms> terms;
  for (const FormerFixings& former : market.former_fixings) {
    if (former.until < paid || former.index != index.name) continue;
    // insert keeps an existing entry, so each date gets the value that it had before the first
    // change after the payment.
    as_paid.insert(former.values.begin(), former.values.end());
    if (!terms) terms = former.terms;
  }
  if (as_paid.empty() && !terms) return std::nullopt;
  RateIndex then = index;
  if (!as_paid.empty()) then.fixings = WithChanges(index.fixings, as_paid);
  if (terms) {
    then.day_count = terms->day_count;
    then.fixing_days = terms->fixing_days;
    then.overnight = terms->overnight;
    then.averaging = terms->averaging;
  }
  return then;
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
