#include "plimsoll/engine/book/revaluation.h"

#include <algorithm>

#include "plimsoll/engine/pricing/settlement.h"

namespace plimsoll {

absl::Status Revaluation::CatchUp(const Holdings& holdings) {
  const Market::WorkspaceLease workspace = market_->LeaseWorkspace();
  last_work_ = 0;
  PLIMSOLL_TRY(PostBalances(Direction::kOff));

  absl::flat_hash_map<const Deal*, const Position*> now;
  now.reserve(holdings.positions.size());
  for (const Position& position : holdings.positions) now.emplace(position.deal, &position);
  for (auto entry = entries_.begin(); entry != entries_.end();) {
    const auto same = now.find(entry->first);
    if (same != now.end() && same->second->strike == entry->second.seen.strike) {
      now.erase(same);
      ++entry;
    } else {
      PLIMSOLL_TRY(TakeOff(entry->second, *workspace));
      entries_.erase(entry++);
    }
  }
  Faults faults;
  for (const auto& [deal, position] : now) {
    if (const absl::Status status = PutOn(*position, *workspace); !status.ok()) {
      faults.Add(
          At(fmt::format("{} {}", position->is_order ? "order" : "trade", Quote(*position->id)),
             status));
    }
  }
  PLIMSOLL_TRY(faults.ToStatus());

  balances_ = holdings.balances;
  for (const auto& [deal, entry] : entries_) {
    for (const StatementLine& line : entry.lines)
      balances_[line.asset] = balances_[line.asset] + line.amount;
  }
  PLIMSOLL_TRY(At("collateral", PostBalances(Direction::kOn)));
  exposure_.Limit(*workspace);
  return absl::OkStatus();
}

absl::Status Revaluation::Post(const Instrument& instrument, const Strike& strike, Holding holding,
                               Direction direction) {
  PLIMSOLL_ASSIGN(const Contribution contribution, instrument.At(strike.notional, strike.level));
  if (direction == Direction::kOn && !exposure_.HasRoomFor(contribution.gross)) return TooLarge();
  exposure_.Post(contribution, holding, direction);
  return absl::OkStatus();
}

absl::Status Revaluation::PostBalances(Direction direction) {
  for (const auto& [asset, balance] : balances_) {
    PLIMSOLL_ASSIGN(const CurrencyId currency,
                    FindByName(market_->data().currencies, asset, "currency"));
    PLIMSOLL_TRY(Post(market_->pricer().Cash(currency), {.notional = balance}, Holding::kCollateral,
                      direction));
  }
  return absl::OkStatus();
}

absl::Status Revaluation::PutOn(const Position& position, Workspace& workspace) {
  ++last_work_;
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
  }
  if (entry.kept)
    PLIMSOLL_TRY(Post(*instrument, entry.strike,
                      position.is_order ? Holding::kOrder : Holding::kTrade, Direction::kOn));
  entries_.emplace(position.deal, std::move(entry));
  return absl::OkStatus();
}

absl::Status Revaluation::TakeOff(const Entry& entry, Workspace& workspace) {
  ++last_work_;
  if (!entry.kept) return absl::OkStatus();
  PLIMSOLL_ASSIGN(const Instrument instrument,
                  market_->pricer().Price(*entry.seen.deal, entry.strike, workspace.pricing));
  return Post(instrument, entry.strike, entry.seen.is_order ? Holding::kOrder : Holding::kTrade,
              Direction::kOff);
}

absl::StatusOr<Instrument> Revaluation::Settle(Entry& entry, Date since,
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
  PLIMSOLL_ASSIGN(const CsaValue value, ValueInCsa(pricer, deal, entry.strike, instrument));
  add_line(Payout::kVariationMargin, data.as_of, value.currency,
           value.npv - MarginOf(deal, entry.strike));
  entry.strike.settled_margin = value.npv;
  PLIMSOLL_TRY(pricer.SetMargin(deal, entry.strike, instrument));
  entry.kept = instrument.HasFutureFlow();
  return instrument;
}

RevaluationFact Revaluation::ToFact() const {
  RevaluationFact fact;
  for (const auto& [deal, entry] : entries_) {
    if (!entry.seen.is_order) {
      fact.trades.push_back({TradeId(*entry.seen.id), entry.strike, entry.npv, entry.kept});
    } else if (!entry.kept) {
      fact.cancelled_orders.emplace_back(*entry.seen.id);
    }
    fact.lines.insert(fact.lines.end(), entry.lines.begin(), entry.lines.end());
  }
  std::ranges::sort(fact.cancelled_orders);
  std::ranges::stable_sort(fact.lines, {}, &StatementLine::trade);
  return fact;
}

void Revaluation::Exchange(std::shared_ptr<const Market>& market, Exposure& exposure) {
  std::swap(market_, market);
  std::swap(exposure_, exposure);
}

}  // namespace plimsoll
