// Price limits and corridors: what they are, and how they move during a session.

#include "plimsoll/engine/book/transition.h"

#include "plimsoll/engine/markets/commodity/shift_rules.h"

namespace plimsoll {
namespace {

SharedShiftLog::Keep KeepIn(const AccountTable& accounts) {
  return [&accounts](const ShiftLogChange& change) {
    return accounts.Keep({.shifts = change.events, .automatic_shifts = change.automatic});
  };
}

// Both need the structure locked. commit(transition) is for Transition::Finish.
template <typename Commit>
absl::Status MoveBounds(AccountTable& accounts, MarketDefinition next, const Commit& commit) {
  ++next.version;
  PLIMSOLL_ASSIGN(std::shared_ptr<const Market> market,
                  accounts.market()->WithBounds(std::move(next)));
  Transition transition(accounts, Occasion::kUpdate);
  PLIMSOLL_TRY(transition.Prepare(std::move(market)));
  return transition.Finish([&] { return commit(transition); }).status();
}

// An automatic shift has no id.
absl::StatusOr<ShiftEvent> ApplyShift(AccountTable& accounts, const BoundShift& command) {
  const std::shared_ptr<const Market> running = accounts.market();
  MarketDefinition next = running->definition();
  PLIMSOLL_ASSIGN(const PlannedShift planned, PlanShift(running->commodity(), command, next.data));
  ShiftEvent event;
  PLIMSOLL_TRY(MoveBounds(accounts, std::move(next), [&](Transition& transition) {
    return accounts.shifts().NoteApplied(
        planned.target, planned.size, running->version() + 1, [&](const ShiftLogChange& change) {
          event = change.events.front();
          MarketFact fact{.id = command.id, .market = MovedBound{planned.commodity, planned.moved}};
          if (!command.id.empty()) fact.entry = MarketLog::Shifted{command, event};
          return transition.SwapIn({.shifts = change.events}, std::move(fact));
        });
  }));
  return event;
}

}  // namespace

absl::StatusOr<WideningResult> Book::WidenLimit(const Widening& widening) {
  const auto structure = accounts_->LockStructure();
  MarketLog::Widened entry{widening};
  PLIMSOLL_ASSIGN(const MarketLog::Entry* before, accounts_->log().FindRetry(widening.id, entry));
  if (before != nullptr) {
    WideningResult result = std::get<MarketLog::Widened>(*before).result;
    result.repeated = true;
    return result;
  }
  const std::shared_ptr<const Market> running = accounts_->market();
  MarketDefinition next = running->definition();
  PLIMSOLL_ASSIGN(
      const PlannedWidening planned,
      running->listed().Widen(widening.future, widening.side, widening.limit, next.data));
  const PriceLimits& limits = planned.limits;
  entry.result = {limits.lower, limits.upper, limits.settlement_price, false,
                  running->version() + 1};
  const MarketFact fact{widening.id, entry, MovedBound{planned.future, planned.moved}};
  PLIMSOLL_TRY(MoveBounds(*accounts_, std::move(next),
                          [&](Transition& transition) { return transition.SwapIn({}, fact); }));
  return entry.result;
}

absl::StatusOr<ShiftResult> Book::ShiftBounds(const BoundShift& shift) {
  const auto structure = accounts_->LockStructure();
  MarketLog::Shifted entry{shift};
  PLIMSOLL_ASSIGN(const MarketLog::Entry* before, accounts_->log().FindRetry(shift.id, entry));
  if (before != nullptr) return ShiftResult{std::get<MarketLog::Shifted>(*before).result, true};
  PLIMSOLL_ASSIGN(entry.result, ApplyShift(*accounts_, shift));
  return ShiftResult{entry.result};
}

absl::StatusOr<std::vector<ShiftEvent>> Book::ReportQuotes(const BestQuotes& quotes) {
  const std::shared_ptr<const Market> market = accounts_->market();
  PLIMSOLL_ASSIGN(CalledShifts called, ShiftsCalledFor(market->commodity(), quotes));
  SharedShiftLog& log = accounts_->shifts();
  std::vector<ShiftEvent> events;
  if (called.targets.empty() || !log.IsAutomatic(called.targets.front().commodity)) {
    for (const ShiftTarget& target : called.targets) {
      PLIMSOLL_ASSIGN(events.emplace_back(),
                      log.Propose(target, called.size, market->version(), KeepIn(*accounts_)));
    }
    return events;
  }
  // Another report may have moved the bound while this one waited for the lock.
  const auto structure = accounts_->LockStructure();
  PLIMSOLL_ASSIGN(called, ShiftsCalledFor(accounts_->market()->commodity(), quotes));
  for (const ShiftTarget& target : called.targets) {
    PLIMSOLL_ASSIGN(events.emplace_back(), ApplyShift(*accounts_, {.target = target}));
  }
  return events;
}

absl::StatusOr<bool> Book::DismissShift(const ShiftTarget& target) {
  const std::shared_ptr<const Market> market = accounts_->market();
  absl::StatusOr<bool> dismissed =
      accounts_->shifts().Dismiss(target, market->version(), KeepIn(*accounts_));
  if (dismissed.value_or(true)) return dismissed;
  PLIMSOLL_ASSIGN(const uint16_t place, market->commodity().Find("commodity", target.commodity));
  ShiftTarget spelled = target;
  spelled.commodity = market->data().commodities[place].name;
  return accounts_->shifts().Dismiss(spelled, market->version(), KeepIn(*accounts_));
}

absl::Status Book::SetAutomaticShifts(const std::string& commodity, bool automatic) {
  const std::shared_ptr<const Market> market = accounts_->market();
  PLIMSOLL_ASSIGN(const uint16_t place, market->commodity().Find("commodity", commodity));
  return accounts_->shifts().SetAutomatic(market->data().commodities[place].name, automatic,
                                          KeepIn(*accounts_));
}

ShiftStatus Book::GetShifts() const { return accounts_->shifts().Status(); }

std::vector<ShiftEvent> Book::WaitForShifts(uint64_t after, std::chrono::milliseconds most) const {
  return accounts_->shifts().WaitFor(after, most);
}

BaseMargins Book::GetBaseMargins() const {
  const std::shared_ptr<const Market> market = accounts_->market();
  return {market->listed().grid().BaseMargins(), market->version()};
}

absl::StatusOr<std::vector<Corridors>> Book::GetCorridors(const std::string& commodity,
                                                          const std::vector<int>& days) const {
  const std::shared_ptr<const Market> market = accounts_->market();
  PLIMSOLL_ASSIGN(std::vector<Corridors> all, market->commodity().CorridorsOf(commodity, days));
  for (Corridors& one : all) one.market_version = market->version();
  return all;
}

}  // namespace plimsoll
