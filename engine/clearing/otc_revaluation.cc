#include "plimsoll/engine/clearing/otc_revaluation.h"

#include "plimsoll/engine/clearing/exchange_revaluation.h"
#include "plimsoll/engine/pricing/settlement.h"

namespace plimsoll {
namespace {

Holding HoldingOf(const Position& position) {
  return position.is_order ? Holding::kOrder : Holding::kTrade;
}

}  // namespace

absl::StatusOr<size_t> OtcRevaluation::CatchUp(std::span<const Position> positions,
                                               Workspace& workspace) {
  PLIMSOLL_TRY(SetCash({}));
  size_t work = 0;
  absl::flat_hash_map<const Deal*, const Position*> now;
  now.reserve(positions.size());
  for (const Position& position : positions) now.emplace(position.deal, &position);
  for (auto entry = entries_.begin(); entry != entries_.end();) {
    const auto same = now.find(entry->first);
    if (same != now.end() && same->second->strike == entry->second.seen.strike) {
      now.erase(same);
      ++entry;
    } else {
      PLIMSOLL_TRY(TakeOff(entry->second, workspace));
      entries_.erase(entry++);
      ++work;
    }
  }
  Faults faults;
  for (const auto& [deal, position] : now) {
    if (const absl::Status status = PutOn(*position, workspace); !status.ok()) {
      faults.Add(At(PlaceOf(*position), status));
    }
  }
  PLIMSOLL_TRY(faults.ToStatus());
  return work + now.size();
}

absl::Status OtcRevaluation::SetCash(std::vector<Contribution> balances) {
  for (const Contribution& old : cash_) exposure_.Post(old, Holding::kCollateral, Direction::kOff);
  cash_ = std::move(balances);
  for (const Contribution& balance : cash_) PLIMSOLL_TRY(Post(balance, Holding::kCollateral));
  return absl::OkStatus();
}

absl::Status OtcRevaluation::Post(const Contribution& contribution, Holding holding) {
  if (!exposure_.HasRoomFor(contribution.gross)) return TooLarge();
  exposure_.Post(contribution, holding, Direction::kOn);
  return absl::OkStatus();
}

absl::Status OtcRevaluation::PutOn(const Position& position, Workspace& workspace) {
  Entry entry{position, position.strike};
  const absl::StatusOr<Instrument> instrument =
      settle_since_ && !position.is_order
          ? Settle(entry, *settle_since_, workspace)
          : market_->pricer().Price(*position.deal, position.strike, workspace.pricing);
  if (settle_since_ && position.is_order && (!instrument.ok() || instrument->HasPastFlow())) {
    entry.kept = false;
  } else {
    PLIMSOLL_TRY(instrument.status());
    PLIMSOLL_ASSIGN(const Contribution whole,
                    instrument->At(entry.strike.notional, entry.strike.level));
    entry.npv = ToMoney(whole.npv);
    if (entry.kept) PLIMSOLL_TRY(Post(whole, HoldingOf(position)));
  }
  entries_.emplace(position.deal, std::move(entry));
  return absl::OkStatus();
}

absl::Status OtcRevaluation::TakeOff(const Entry& entry, Workspace& workspace) {
  if (!entry.kept) return absl::OkStatus();
  PLIMSOLL_ASSIGN(const Instrument instrument,
                  market_->pricer().Price(*entry.seen.deal, entry.strike, workspace.pricing));
  PLIMSOLL_ASSIGN(const Contribution whole,
                  instrument.At(entry.strike.notional, entry.strike.level));
  exposure_.Post(whole, HoldingOf(entry.seen), Direction::kOff);
  return absl::OkStatus();
}

absl::StatusOr<Instrument> OtcRevaluation::Settle(Entry& entry, Date since,
                                                  Workspace& workspace) const {
  const Pricer& pricer = market_->pricer();
  const MarketData& data = market_->data();
  const Deal& deal = *entry.seen.deal;
  const auto add_line = [&](Payout kind, Date date, CurrencyId currency, Decimal amount) {
    if (amount == Decimal()) return;
    entry.lines.push_back(
        {TradeId(*entry.seen.id), date, kind, data.currencies[currency].name, amount});
  };
  PLIMSOLL_ASSIGN(const std::vector<Due> dues,
                  FallenDue(pricer, deal, entry.strike, since, workspace.pricing.flows));
  for (const Due& due : dues) add_line(due.kind, due.date, due.currency, due.amount);
  entry.strike.premium_paid = true;

  PLIMSOLL_ASSIGN(Instrument instrument, pricer.Price(deal, entry.strike, workspace.pricing));
  PLIMSOLL_ASSIGN(const Contribution whole,
                  instrument.At(entry.strike.notional, entry.strike.level));
  PLIMSOLL_ASSIGN(const CsaValue value, ValueInCsa(pricer, deal, whole.npv));
  add_line(Payout::kVariationMargin, data.as_of, value.currency,
           value.npv - MarginOf(deal, entry.strike));
  entry.strike.settled_margin = value.npv;
  PLIMSOLL_TRY(pricer.SetMargin(deal, entry.strike, instrument));
  entry.kept = instrument.HasFutureFlow();
  return instrument;
}

void OtcRevaluation::AddTo(RevaluationFact& fact) const {
  for (const auto& [deal, entry] : entries_) {
    if (!entry.seen.is_order) {
      fact.trades.push_back({TradeId(*entry.seen.id), entry.strike, entry.npv, entry.kept});
    } else if (!entry.kept) {
      fact.cancelled_orders.emplace_back(*entry.seen.id);
    }
    fact.lines.insert(fact.lines.end(), entry.lines.begin(), entry.lines.end());
  }
}

}  // namespace plimsoll
