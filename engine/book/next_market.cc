#include "plimsoll/engine/book/next_market.h"

#include <algorithm>

namespace plimsoll {
namespace {

// Longer than any run of holidays that a payment is moved across.
constexpr int kDaysThatMovePayments = 14;

absl::Status SetValue(MarketData& market, const std::string& name, Decimal value) {
  PLIMSOLL_ASSIGN(const std::vector<FactorId> found, FactorsUnder(market, name));
  Factor* factor = &market.factors[found.front()];
  if (std::ranges::count(name, '.') != std::ranges::count(factor->name, '.')) {
    return BadInput("{} is not one risk factor, as {} is", Quote(name), factor->name);
  }
  for (Curve& curve : market.curves) {
    for (Pillar& pillar : curve.pillars) {
      if (pillar.factor == found.front() && pillar.quote) factor = &pillar.quote->series;
    }
  }
  const bool percent = factor->kind != FactorKind::kFx;
  if (percent && (value < Decimal(-99) || value > Decimal(10'000))) {
    return BadInput("{}: must be from -99 to 10000 percent, not {}", factor->name,
                    value.ToString());
  }
  factor->value = value.ToDouble() * (percent ? 0.01 : 1);
  return absl::OkStatus();
}

// Whether a flow has been paid is read from its date. Were the last days' calendar to change, one
// could be paid twice or never.
absl::Status CheckRecentCalendars(const MarketData& running, const MarketData& next) {
  for (const Currency& before : running.currencies) {
    const auto after = std::ranges::find(next.currencies, before.name, &Currency::name);
    if (after == next.currencies.end()) continue;
    for (int back = 0; back <= kDaysThatMovePayments; ++back) {
      const Date day = running.as_of - back;
      if (before.calendar->IsBusinessDay(day) == after->calendar->IsBusinessDay(day)) continue;
      return absl::FailedPreconditionError(fmt::format(
          "calendar: that of {} changes on {}, and payments around that day are already settled",
          before.name, day.ToString()));
    }
  }
  return absl::OkStatus();
}

absl::Status CheckFollows(const MarketData& running, const MarketData& next, Session session) {
  const std::string& base = running.currencies.front().name;
  if (next.currencies.front().name != base) return BadInput("base_currency: must stay {}", base);
  if (session == Session::kIntraday && next.as_of != running.as_of) {
    return absl::FailedPreconditionError(
        fmt::format("as_of: is {} and the running market's {}; only a clearing changes the date",
                    next.as_of.ToString(), running.as_of.ToString()));
  }
  if (next.as_of < running.as_of) {
    return absl::FailedPreconditionError(fmt::format("as_of: {} is before the running market's {}",
                                                     next.as_of.ToString(),
                                                     running.as_of.ToString()));
  }
  return CheckRecentCalendars(running, next);
}

std::optional<double> ClearedValue(const Market& running, const std::string& name) {
  const std::vector<Factor>& factors = running.data().factors;
  const auto found = std::ranges::find(factors, name, &Factor::name);
  if (found == factors.end()) return std::nullopt;
  const auto place = static_cast<size_t>(found - factors.begin());
  return found->cleared.value_or(running.scenarios().levels[place][running.layout().today]);
}

}  // namespace

absl::StatusOr<MarketDefinition> NextMarket(const Market& running, const MarketDefinition* given,
                                            const MarketChange& change, Session session) {
  MarketDefinition next = given != nullptr ? *given : running.definition();
  if (change.as_of && !change.as_of->IsSupported()) return BadInput("as_of: is out of range");
  if (change.as_of && change.as_of != next.data.as_of) MoveTo(*change.as_of, next.data);
  PLIMSOLL_TRY(CheckFollows(running.data(), next.data, session));
  Faults faults;
  for (const auto& [name, value] : change.values)
    faults.Add(At("values", SetValue(next.data, name, value)));
  PLIMSOLL_TRY(faults.ToStatus());
  for (Factor& factor : next.data.factors) {
    factor.cleared =
        session == Session::kClearing ? std::nullopt : ClearedValue(running, factor.name);
  }
  next.version = running.version() + 1;
  return next;
}

std::optional<std::string> WarningOfOldValues(const MarketData& next, Date previous) {
  const auto is_old = [&](const Factor& factor) {
    return !factor.value && factor.history &&
           factor.history->UpTo(next.as_of).size() == factor.history->UpTo(previous).size();
  };
  const auto first = std::ranges::find_if(next.factors, is_old);
  if (next.as_of == previous || first == next.factors.end()) return std::nullopt;
  return fmt::format(
      "{} of the risk factors, such as {}, have no value after {}, and keep their last",
      std::ranges::count_if(next.factors, is_old), first->name, previous.ToString());
}

}  // namespace plimsoll
