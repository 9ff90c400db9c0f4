#include "plimsoll/engine/clearing/bound_moves.h"

#include "plimsoll/engine/clearing/transition.h"

#include "plimsoll/engine/markets/commodity/shift_rules.h"

namespace plimsoll {
namespace {

SharedShiftLog::Keep KeepIn(BookParts& book) {
  return [&book](const ShiftLogChange& change) {
    return book.Keep({.shifts = change.events, .automatic_shifts = change.automatic});
  };
}

// Moves the book to the snapshot of `next`. commit(transition) must end by calling SwapIn. The
// caller holds the structure lock, here and in ApplyShift.
template <typename Commit>
absl::Status MoveBounds(BookParts& book, MarketDefinition next, const Commit& commit) {
  ++next.version;
  PLIMSOLL_ASSIGN(std::shared_ptr<const Market> market,
                  book.market.Get()->WithPrices(std::move(next)));
  Transition transition(book, Occasion::kUpdate);
  PLIMSOLL_TRY(transition.Prepare(std::move(market)));
  return transition.Finish([&] { return commit(transition); }).status();
}

// Applies a shift. For an automatic shift, the command's id is empty.
absl::StatusOr<ShiftEvent> ApplyShift(BookParts& book, const BoundShift& command) {
  const std::shared_ptr<const Market> running = book.market.Get();
  MarketDefinition next = running->definition();
  PLIMSOLL_ASSIGN(const PlannedShift planned, PlanShift(running->commodity(), command, next.data));
  ShiftEvent event;
  PLIMSOLL_TRY(MoveBounds(book, std::move(next), [&](Transition& transition) {
    return book.shifts.NoteApplied(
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

absl::StatusOr<WideningResult> BoundMoves::Widen(const Widening& widening) {
  const auto structure = book_.LockStructure();
  MarketLog::Widened entry{widening};
  PLIMSOLL_ASSIGN(const MarketLog::Entry* before, book_.market_log.FindRetry(widening.id, entry));
  if (before != nullptr) {
    WideningResult result = std::get<MarketLog::Widened>(*before).result;
    result.repeated = true;
    return result;
  }
  const std::shared_ptr<const Market> running = book_.market.Get();
  MarketDefinition next = running->definition();
  PLIMSOLL_ASSIGN(
      const PlannedWidening planned,
      running->listed().Widen(widening.future, widening.side, widening.limit, next.data));
  const PriceLimits& limits = planned.limits;
  entry.result = {limits.lower, limits.upper, limits.settlement_price, false,
                  running->version() + 1};
  const MarketFact fact{widening.id, entry, MovedBound{planned.future, planned.moved}};
  PLIMSOLL_TRY(MoveBounds(book_, std::move(next),
                          [&](Transition& transition) { return transition.SwapIn({}, fact); }));
  return entry.result;
}

absl::StatusOr<ShiftResult> BoundMoves::Shift(const BoundShift& shift) {
  const auto structure = book_.LockStructure();
  MarketLog::Shifted entry{shift};
  PLIMSOLL_ASSIGN(const MarketLog::Entry* before, book_.market_log.FindRetry(shift.id, entry));
  if (before != nullptr) return ShiftResult{std::get<MarketLog::Shifted>(*before).result, true};
  PLIMSOLL_ASSIGN(entry.result, ApplyShift(book_, shift));
  return ShiftResult{entry.result};
}

absl::StatusOr<std::vector<ShiftEvent>> BoundMoves::ReportQuotes(const BestQuotes& quotes) {
  const std::shared_ptr<const Market> market = book_.market.Get();
  PLIMSOLL_ASSIGN(CalledShifts called, ShiftsCalledFor(market->commodity(), quotes));
  SharedShiftLog& log = book_.shifts;
  std::vector<ShiftEvent> events;
  if (called.targets.empty() || !log.IsAutomatic(called.targets.front().commodity)) {
    for (const ShiftTarget& target : called.targets) {
      PLIMSOLL_ASSIGN(events.emplace_back(),
                      log.Propose(target, called.size, market->version(), KeepIn(book_)));
    }
    return events;
  }
  // Another report may have moved the bound while this one waited for the lock.
  const auto structure = book_.LockStructure();
  PLIMSOLL_ASSIGN(called, ShiftsCalledFor(book_.market.Get()->commodity(), quotes));
  for (const ShiftTarget& target : called.targets) {
    PLIMSOLL_ASSIGN(events.emplace_back(), ApplyShift(book_, {.target = target}));
  }
  return events;
}

absl::StatusOr<bool> BoundMoves::Dismiss(const ShiftTarget& target) {
  const std::shared_ptr<const Market> market = book_.market.Get();
  absl::StatusOr<bool> dismissed = book_.shifts.Dismiss(target, market->version(), KeepIn(book_));
  if (dismissed.value_or(true)) return dismissed;
  PLIMSOLL_ASSIGN(const uint16_t place, market->commodity().Find("commodity", target.commodity));
  ShiftTarget spelled = target;
  spelled.commodity = market->data().commodities[place].name;
  return book_.shifts.Dismiss(spelled, market->version(), KeepIn(book_));
}

absl::Status BoundMoves::SetAutomatic(const std::string& name, bool automatic) {
  const std::shared_ptr<const Market> market = book_.market.Get();
  PLIMSOLL_ASSIGN(const uint16_t place, market->commodity().Find("commodity", name));
  return book_.shifts.SetAutomatic(market->data().commodities[place].name, automatic,
                                   KeepIn(book_));
}

}  // namespace plimsoll
