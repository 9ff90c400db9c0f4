// Price limits and corridors: what they are, and how they move during a session.

#include "plimsoll/engine/book/transition.h"

namespace plimsoll {
namespace {

absl::StatusOr<uint16_t> FindCommodity(const Market& market, const std::string& name) {
  absl::StatusOr<uint16_t> found = FindByName(market.data().commodities, name, "commodity");
  return found.ok() ? found : At("commodity", found.status());
}

template <typename Enum>
absl::Status CheckKnown(std::string_view field, Enum value) {
  return NameOf(value).empty() ? BadInput("{}: is not a known value", field) : absl::OkStatus();
}

ShiftDesk::Keep KeepIn(const AccountTable& accounts) {
  return [&accounts](const BookChange& change) { return accounts.Keep(change); };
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
  ShiftTarget target = command.target;
  const std::shared_ptr<const Market> running = accounts.market();
  PLIMSOLL_TRY(CheckKnown("kind", target.kind));
  PLIMSOLL_TRY(CheckKnown("side", target.side));
  PLIMSOLL_ASSIGN(const uint16_t place, FindCommodity(*running, target.commodity));
  MarketDefinition next = running->definition();
  Commodity& commodity = next.data.commodities[place];
  target.commodity = commodity.name;
  const Decimal share = command.size.value_or(commodity.shift);
  const AppliedShift shift{target.kind, target.side, target.days, share.ToDouble()};
  PLIMSOLL_TRY(CheckShift(commodity, shift));
  commodity.shifts.push_back(shift);
  ShiftEvent event;
  PLIMSOLL_TRY(MoveBounds(accounts, std::move(next), [&](Transition& transition) {
    return accounts.shifts().NoteApplied(
        target, share, running->version() + 1, [&](BookChange change) {
          event = change.shifts.front();
          MarketFact fact{.id = command.id, .market = MovedBound{place, shift}};
          if (!command.id.empty()) fact.entry = MarketLog::Shifted{command, event};
          return transition.SwapIn(std::move(change), std::move(fact));
        });
  }));
  return event;
}

// The bounds that the quotes are too near to.
absl::StatusOr<std::vector<ShiftTarget>> TargetsOf(const CommodityRanges& ranges,
                                                   const BestQuotes& quotes) {
  const Commodity& commodity = ranges.commodity();
  const int first = commodity.terms.front().days;
  const bool swap = quotes.kind == ShiftKind::kSwap;
  PLIMSOLL_TRY(CheckKnown("kind", quotes.kind));
  PLIMSOLL_TRY(CheckTerm("days", quotes.days));
  if (swap && quotes.days <= first) {
    return BadInput("days: a swap ends after the first key term, which is {}", first);
  }
  const Band corridor =
      swap ? ranges.SwapCorridor(first, quotes.days) : ranges.PriceCorridor(quotes.days);
  std::vector<ShiftTarget> targets;
  for (const auto& [field, quote, side] :
       {std::tuple{"bid", quotes.bid, Bound::kUpper}, {"offer", quotes.offer, Bound::kLower}}) {
    if (!quote) continue;
    // No order could stand there, and a bound must not chase a mistyped quote.
    if (side == Bound::kUpper ? *quote > corridor.high : *quote < corridor.low) {
      return BadInput("{}: {} is outside the corridor, which is from {} to {}", field,
                      quote->ToString(), corridor.low.ToString(), corridor.high.ToString());
    }
    const int days = swap ? KeyTermFor(commodity, quotes.days) : quotes.days;
    if (ranges.IsNear(quotes.kind, side, quotes.days, *quote) && (!swap || days > first)) {
      targets.push_back({commodity.name, quotes.kind, side, days});
    }
  }
  return targets;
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
  PLIMSOLL_TRY(CheckKnown("side", widening.side));
  const Contract* contract = running->grid().Find(widening.future);
  if (contract == nullptr || contract->kind != ContractKind::kFuture) {
    return At("future", NoSuchName(running->data().listed.futures, widening.future, "future"));
  }
  if (contract->expired) {
    return absl::FailedPreconditionError("future: expired on " + contract->expiry.ToString());
  }
  MarketDefinition next = running->definition();
  Future& future = next.data.listed.futures[contract->group];
  PLIMSOLL_TRY(Widen(future, widening.side, widening.limit));
  const PriceLimits limits = LimitsOf(future);
  entry.result = {limits.lower, limits.upper, limits.settlement_price, false,
                  running->version() + 1};
  const MarketFact fact{widening.id, entry, MovedBound{contract->group, future.widenings.back()}};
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
  std::shared_ptr<const Market> market;
  const CommodityRanges* ranges = nullptr;
  const auto find_targets = [&]() -> absl::StatusOr<std::vector<ShiftTarget>> {
    market = accounts_->market();
    PLIMSOLL_ASSIGN(const uint16_t place, FindCommodity(*market, quotes.commodity));
    ranges = &market->ranges()[place];
    return TargetsOf(*ranges, quotes);
  };
  PLIMSOLL_ASSIGN(std::vector<ShiftTarget> targets, find_targets());
  ShiftDesk& desk = accounts_->shifts();
  std::vector<ShiftEvent> events;
  if (targets.empty() || !desk.IsAutomatic(ranges->commodity().name)) {
    for (const ShiftTarget& target : targets) {
      PLIMSOLL_ASSIGN(events.emplace_back(), desk.Propose(target, ranges->commodity().shift,
                                                          market->version(), KeepIn(*accounts_)));
    }
    return events;
  }
  // Another report may have moved the bound while this one waited for the lock.
  const auto structure = accounts_->LockStructure();
  PLIMSOLL_ASSIGN(targets, find_targets());
  for (const ShiftTarget& target : targets) {
    PLIMSOLL_ASSIGN(events.emplace_back(), ApplyShift(*accounts_, {.target = target}));
  }
  return events;
}

absl::StatusOr<bool> Book::DismissShift(const ShiftTarget& target) {
  const std::shared_ptr<const Market> market = accounts_->market();
  absl::StatusOr<bool> dismissed =
      accounts_->shifts().Dismiss(target, market->version(), KeepIn(*accounts_));
  if (dismissed.value_or(true)) return dismissed;
  PLIMSOLL_ASSIGN(const uint16_t place, FindCommodity(*market, target.commodity));
  ShiftTarget spelled = target;
  spelled.commodity = market->data().commodities[place].name;
  return accounts_->shifts().Dismiss(spelled, market->version(), KeepIn(*accounts_));
}

absl::Status Book::SetAutomaticShifts(const std::string& commodity, bool automatic) {
  const std::shared_ptr<const Market> market = accounts_->market();
  PLIMSOLL_ASSIGN(const uint16_t place, FindCommodity(*market, commodity));
  return accounts_->shifts().SetAutomatic(market->data().commodities[place].name, automatic,
                                          KeepIn(*accounts_));
}

ShiftStatus Book::GetShifts() const { return accounts_->shifts().Status(); }

std::vector<ShiftEvent> Book::WaitForShifts(uint64_t after, std::chrono::milliseconds most) const {
  return accounts_->shifts().WaitFor(after, most);
}

BaseMargins Book::GetBaseMargins() const {
  const std::shared_ptr<const Market> market = accounts_->market();
  return {market->grid().BaseMargins(), market->version()};
}

absl::StatusOr<std::vector<Corridors>> Book::GetCorridors(const std::string& commodity,
                                                          const std::vector<int>& days) const {
  if (days.size() > kMostTerms) return BadInput("days: at most {} may be asked for", kMostTerms);
  for (const int term : days) PLIMSOLL_TRY(CheckTerm("days", term));
  const std::shared_ptr<const Market> market = accounts_->market();
  std::span<const CommodityRanges> wanted = market->ranges();
  if (!commodity.empty()) {
    PLIMSOLL_ASSIGN(const uint16_t place, FindCommodity(*market, commodity));
    wanted = wanted.subspan(place, 1);
  }
  std::vector<Corridors> all;
  for (const CommodityRanges& ranges : wanted) {
    all.push_back(ranges.Describe(days));
    all.back().market_version = market->version();
  }
  return all;
}

}  // namespace plimsoll
