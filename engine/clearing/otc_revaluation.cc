#include "plimsoll/engine/clearing/otc_revaluation.h"

#include "plimsoll/engine/clearing/order_standing.h"
#include "plimsoll/engine/markets/otc/settlement.h"

namespace plimsoll {
namespace {

Holding HoldingOf(const HeldDeal& position) {
  return position.is_order ? Holding::kOrder : Holding::kTrade;
}

}  // namespace

size_t OtcRevaluation::CatchUp(std::span<const HeldDeal> positions, Workspace& workspace,
                               RevaluationFaults& faults) {
  for (const Contribution& old : std::exchange(cash_, {}))
    exposure_.Post(old, Holding::kCollateral, Direction::kOff);
  size_t work = 0;
  absl::flat_hash_map<const Deal*, const HeldDeal*> now;
  now.reserve(positions.size());
  for (const HeldDeal& position : positions) now.emplace(position.deal, &position);
  for (auto entry = entries_.begin(); entry != entries_.end();) {
    const auto same = now.find(entry->first);
    if (same != now.end() && same->second->resolved == entry->second.seen.resolved) {
      now.erase(same);
      ++entry;
    } else {
      TakeOff(entry->second, workspace);
      entries_.erase(entry++);
      ++work;
    }
  }
  for (const auto& [deal, position] : now) {
    if (const absl::Status status = PutOn(*position, workspace); !status.ok())
      faults.Add(PlaceOf(*position), status);
  }
  return work + now.size();
}

absl::Status OtcRevaluation::PostCash(const Contribution& balance) {
  PLIMSOLL_TRY(Post(balance, Holding::kCollateral));
  cash_.push_back(balance);
  return absl::OkStatus();
}

// Where the sums have no room, orders give way to trades and cash, and larger orders to smaller.
absl::Status OtcRevaluation::Post(const Contribution& contribution, Holding holding) {
  while (!exposure_.HasRoomFor(contribution.gross)) {
    if (occasion_ == Occasion::kRestore ||
        !CancelOrderLargerThan(holding == Holding::kOrder ? contribution.gross : 0))
      return TooLarge();
  }
  exposure_.Post(contribution, holding, Direction::kOn);
  return absl::OkStatus();
}

bool OtcRevaluation::CancelOrderLargerThan(Ticks gross) {
  Entry* largest = nullptr;
  for (auto& [deal, entry] : entries_) {
    if (!entry.seen.is_order || !entry.kept || entry.gross <= gross) continue;
    largest = &entry;
    gross = entry.gross;
  }
  if (largest == nullptr) return false;
  // In a workspace of its own, since the contribution that waits points into the caller's.
  TakeOff(*largest, *market_->LeaseWorkspace());
  largest->kept = false;
  return true;
}

absl::Status OtcRevaluation::PutOn(const HeldDeal& position, Workspace& workspace) {
  Entry entry{position, position.resolved};
  absl::Status status = position.is_order ? PutOrder(entry, workspace) : PutTrade(entry, workspace);
  if (!status.ok()) {
    if (!position.is_order || occasion_ == Occasion::kRestore) return status;
    entry.kept = false;
  }
  entries_.emplace(position.deal, std::move(entry));
  return absl::OkStatus();
}

absl::Status OtcRevaluation::PutOrder(Entry& entry, Workspace& workspace) {
  PLIMSOLL_ASSIGN(const Tradable tradable,
                  Tradable::Of(*market_, {}, *entry.seen.deal, entry.resolved, workspace));
  entry.kept = CanStand(market_->data(), entry.seen, tradable, occasion_);
  return PostEntry(*tradable.instrument(), entry);
}

absl::Status OtcRevaluation::PutTrade(Entry& entry, Workspace& workspace) {
  PLIMSOLL_ASSIGN(
      const Instrument instrument,
      occasion_ == Occasion::kClearing
          ? Settle(entry, workspace)
          : market_->pricer().Price(*entry.seen.deal, entry.resolved, workspace.pricing));
  return PostEntry(instrument, entry);
}

absl::Status OtcRevaluation::PostEntry(const Instrument& instrument, Entry& entry) {
  PLIMSOLL_ASSIGN(const Contribution whole,
                  instrument.At(entry.resolved.notional, entry.resolved.level));
  entry.npv = ToMoney(whole.npv);
  entry.gross = whole.gross;
  return entry.kept ? Post(whole, HoldingOf(entry.seen)) : absl::OkStatus();
}

void OtcRevaluation::TakeOff(const Entry& entry, Workspace& workspace) {
  if (!entry.kept) return;
  // It was priced on these terms when it went on.
  const absl::StatusOr<Instrument> instrument =
      market_->pricer().Price(*entry.seen.deal, entry.resolved, workspace.pricing);
  PLIMSOLL_CHECK(instrument.ok());
  const absl::StatusOr<Contribution> whole =
      instrument->At(entry.resolved.notional, entry.resolved.level);
  PLIMSOLL_CHECK(whole.ok());
  exposure_.Post(*whole, HoldingOf(entry.seen), Direction::kOff);
}

absl::StatusOr<Instrument> OtcRevaluation::Settle(Entry& entry, Workspace& workspace) const {
  const Pricer& pricer = market_->pricer();
  const MarketData& data = market_->data();
  const Deal& deal = *entry.seen.deal;
  const auto add_line = [&](Payout kind, Date date, CurrencyId currency, Decimal amount) {
    if (amount == Decimal()) return;
    entry.lines.push_back(
        {TradeId(*entry.seen.id), date, kind, data.currencies[currency].name, amount});
  };
  PLIMSOLL_ASSIGN(const std::vector<Due> dues,
                  SettleDueFlows(pricer, deal, entry.resolved, workspace.pricing.flows));
  for (const Due& due : dues) {
    add_line(due.kind, due.date, due.currency, due.amount);
    if (due.kind == Payout::kExercise) entry.expired_on = due.date;
  }

  PLIMSOLL_ASSIGN(Instrument instrument, pricer.Price(deal, entry.resolved, workspace.pricing));
  PLIMSOLL_ASSIGN(const Contribution whole,
                  instrument.At(entry.resolved.notional, entry.resolved.level));
  PLIMSOLL_ASSIGN(const CsaValue value, ValueInCsa(pricer, deal, whole.npv));
  add_line(Payout::kVariationMargin, data.as_of, value.currency,
           value.npv - MarginOf(deal, entry.resolved));
  entry.resolved.settled_margin = value.npv;
  PLIMSOLL_TRY(pricer.SetMargin(deal, entry.resolved, instrument));
  entry.kept = instrument.flow_dates().first_owed.has_value();
  return instrument;
}

void OtcRevaluation::AddTrades(RevaluationFact& fact, Expiries& expiries) const {
  for (const auto& [deal, entry] : entries_) {
    if (entry.seen.is_order) continue;
    fact.trades.push_back({TradeId(*entry.seen.id), entry.resolved, entry.npv, entry.kept});
    fact.lines.insert(fact.lines.end(), entry.lines.begin(), entry.lines.end());
    if (entry.expired_on) expiries.emplace(deal->currency, *entry.expired_on);
  }
}

void OtcRevaluation::AddCancelledOrders(RevaluationFact& fact) const {
  for (const auto& [deal, entry] : entries_) {
    if (entry.seen.is_order && !entry.kept) fact.cancelled_orders.emplace_back(*entry.seen.id);
  }
}

}  // namespace plimsoll
