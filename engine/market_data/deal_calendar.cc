#include "plimsoll/engine/market_data/deal_calendar.h"

#include <functional>

namespace plimsoll {
namespace {

template <typename Adjust>
Date LastAdjustedTo(Date day, const Adjust& adjust) {
  Date last = day;
  while (adjust(last + 1) <= day) last = last + 1;
  while (adjust(last) > day) last = last - 1;
  return last;
}

}  // namespace

JointCalendar DealCalendar::BeforeChange(size_t change) const {
  const auto of = [&](const Currency& currency) -> const Calendar& {
    for (size_t later = change; later < market_->former_calendars.size(); ++later) {
      const auto& replaced = market_->former_calendars[later].by_currency;
      if (const auto found = replaced.find(currency.name); found != replaced.end())
        return *found->second;
    }
    return *currency.calendar;
  };
  return {of(market_->currencies[one_]), of(market_->currencies[other_])};
}

Date DealCalendar::Adjust(Date unadjusted) const {
  Date earliest = Date::Earliest();
  for (size_t change = changes_seen_; change < market_->former_calendars.size(); ++change) {
    const Date then = BeforeChange(change).ModifiedFollowing(unadjusted);
    const Date until = market_->former_calendars[change].until;
    if (then <= until) return std::max(then, earliest);
    earliest = until;
  }
  return std::max(today().ModifiedFollowing(unadjusted), earliest);
}

Date DealCalendar::LastMovingTo(Date day) const {
  return LastAdjustedTo(day, [this](Date date) { return Adjust(date); });
}

Date DealCalendar::LastMovingToAsStruck(Date day) const {
  return LastAdjustedTo(
      day, std::bind_front(&JointCalendar::ModifiedFollowing, BeforeChange(changes_seen_)));
}

void KeepFormerCalendars(const MarketData& running, MarketData& next) {
  next.former_calendars = running.former_calendars;
  FormerCalendars replaced{running.as_of};
  for (const Currency& before : running.currencies) {
    const auto after = std::ranges::find(next.currencies, before.name, &Currency::name);
    if (after != next.currencies.end() &&
        after->calendar->exceptions() != before.calendar->exceptions())
      replaced.by_currency.emplace(before.name, before.calendar);
  }
  if (!replaced.by_currency.empty()) next.former_calendars.push_back(std::move(replaced));
}

}  // namespace plimsoll
