#include "plimsoll/engine/market_data/deal_calendar.h"

#include <functional>

#include "plimsoll/engine/market_data/live_values.h"

namespace plimsoll {
namespace {

constexpr std::string_view kCalendarPrefix = "calendar.";

bool IsKeyOf(std::string_view key, std::string_view prefix, std::string_view name) {
  return key.starts_with(prefix) && key.substr(prefix.size()) == name;
}

template <typename Adjust>
Date LastAdjustedTo(Date day, const Adjust& adjust) {
  Date last = day;
  while (adjust(last + 1) <= day) last = last + 1;
  while (adjust(last) > day) last = last - 1;
  return last;
}

// Returns a named calendar, a currency's or an index's as it was before the change with the index
// `change` in former_calendars. `is_owner` recognises its key there, and `now` is its present
// calendar.
template <typename IsOwner>
const Calendar& CalendarBefore(const MarketData& market, size_t change,
                               const std::shared_ptr<const Calendar>& now,
                               const IsOwner& is_owner) {
  for (const FormerCalendars& former :
       std::span(market.former_calendars)
           .subspan(std::min(change, market.former_calendars.size()))) {
    for (const auto& [owner, calendar] : former.by_owner) {
      if (is_owner(owner)) return *calendar;
    }
  }
  return *now;
}

}  // namespace

JointCalendar DealCalendar::BeforeChange(size_t change) const {
  if (named_) {
    const NamedCalendar& own = market_->calendars[*named_];
    return JointCalendar(CalendarBefore(*market_, change, own.calendar, [&](std::string_view key) {
      return IsKeyOf(key, kCalendarPrefix, own.name);
    }));
  }
  const auto of = [&](const Currency& currency) -> const Calendar& {
    return CalendarBefore(*market_, change, currency.calendar,
                          [&](std::string_view owner) { return owner == currency.name; });
  };
  return {of(market_->currencies[one_]), of(market_->currencies[other_])};
}

template <typename Move>
Date DealCalendar::AcrossChanges(const Move& move) const {
  Date earliest = Date::Earliest();
  for (size_t change = changes_seen_; change < market_->former_calendars.size(); ++change) {
    const Date then = move(BeforeChange(change));
    const Date until = market_->former_calendars[change].until;
    if (then <= until) return std::max(then, earliest);
    earliest = until;
  }
  return std::max(move(today()), earliest);
}

Date DealCalendar::AdjustAcrossChanges(Date unadjusted) const {
  return AcrossChanges([&](JointCalendar days) { return days.ModifiedFollowing(unadjusted); });
}

Date DealCalendar::AdjustAsOn(Date day, Date unadjusted) const {
  size_t change = changes_seen_;
  while (change < market_->former_calendars.size() && market_->former_calendars[change].until < day)
    ++change;
  return BeforeChange(change).ModifiedFollowing(unadjusted);
}

Date DealCalendar::LagAcrossChanges(Date end, int lag) const {
  return AcrossChanges([&](JointCalendar days) { return days.AddBusinessDays(end, lag); });
}

Date DealCalendar::LastMovingTo(Date day, int lag) const {
  return LastAdjustedTo(day, [&](Date date) { return PaymentDate(Adjust(date), lag); });
}

Date DealCalendar::LastMovingToAsTraded(Date day) const {
  return LastAdjustedTo(
      day, std::bind_front(&JointCalendar::ModifiedFollowing, BeforeChange(changes_seen_)));
}

const std::shared_ptr<const Calendar>& FixingCalendar(const MarketData& market,
                                                      const RateIndex& index) {
  return index.calendar ? *index.calendar : market.currencies[index.currency].calendar;
}

Date FixingDate(const MarketData& market, const RateIndex& index, Date start, size_t changes_seen) {
  // With no fixing days, a period that starts on one of the index's holidays takes the fixing of
  // the business day before.
  const auto fixing_date = [&](const Calendar& calendar) {
    return index.fixing_days > 0
               ? JointCalendar(calendar).AddBusinessDays(start, -index.fixing_days)
               : JointCalendar(calendar).AddBusinessDays(start + 1, -1);
  };
  const auto is_index = [&](std::string_view owner) {
    return IsKeyOf(owner, kIndexPrefix, index.name);
  };
  const std::shared_ptr<const Calendar>& now = FixingCalendar(market, index);
  for (size_t change = changes_seen; change < market.former_calendars.size(); ++change) {
    const Date then = fixing_date(CalendarBefore(market, change, now, is_index));
    // A fixing that was due on the day of the change may still move, unless it has been published.
    const Date until = market.former_calendars[change].until;
    if (then < until || (then == until && index.fixings && index.fixings->On(then))) return then;
  }
  return fixing_date(*now);
}

void KeepFormerCalendars(const MarketData& running, MarketData& next) {
  next.former_calendars = running.former_calendars;
  FormerCalendars replaced{running.as_of};
  const auto keep_changed = [&]<typename Owner>(std::string_view prefix,
                                                const std::vector<Owner>& befores,
                                                const std::vector<Owner>& afters) {
    for (const Owner& before : befores) {
      const absl::StatusOr<uint16_t> after = FindByName(afters, before.name, "");
      if (after.ok() && afters[*after].calendar->exceptions() != before.calendar->exceptions())
        replaced.by_owner.emplace(LiveKey(prefix, afters[*after].name), before.calendar);
    }
  };
  keep_changed("", running.currencies, next.currencies);
  keep_changed(kCalendarPrefix, running.calendars, next.calendars);
  for (const RateIndex& before : running.indices) {
    const auto after = std::ranges::find(next.indices, before.name, &RateIndex::name);
    const std::shared_ptr<const Calendar>& calendar = FixingCalendar(running, before);
    if (after != next.indices.end() &&
        FixingCalendar(next, *after)->exceptions() != calendar->exceptions())
      replaced.by_owner.emplace(LiveKey(kIndexPrefix, before.name), calendar);
  }
  if (!replaced.by_owner.empty()) next.former_calendars.push_back(std::move(replaced));
}

}  // namespace plimsoll
