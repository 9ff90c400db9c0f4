#include "plimsoll/engine/book/ledger.h"

#include <algorithm>

namespace plimsoll {
namespace {

NetPosition AfterTrade(const NetPosition& position, const TradeFact& trade) {
  const Decimal size = trade.strike.notional;
  return position.After(trade.deal.side == Side::kBuy ? size : -size, trade.strike.level);
}

}  // namespace

void Ledger::Apply(const CollateralFact& fact) {
  if (fact.accepted) Credit(fact.move.asset, fact.move.amount);
  if (!fact.move.id.empty()) moves_.emplace(fact.move.id, fact);
}

void Ledger::Apply(const TradeFact& fact) {
  if (!fact.order.empty()) {
    OrderState& order = orders_.at(fact.order);
    order.filled = order.filled + fact.strike.notional;
    if (order.filled >= order.strike.notional) Close(fact.order, order);
  }
  if (IsListed(fact.deal)) {
    ListedState& position = listed_[fact.deal.instrument];
    position.trades.push_back(fact.id);
    position.now = AfterTrade(position.now, fact);
  }
  trades_.emplace(fact.id, TradeState{fact, fact.strike, fact.npv});
  ++held_trades_;
}

void Ledger::Apply(const OrderFact& fact) {
  const bool open = fact.decision.accepted;
  if (open) open_orders_.insert(fact.id);
  MarkTradeOut(fact.id, fact.trade_out);
  orders_.emplace(fact.id, OrderState{.placed = fact, .strike = fact.strike, .open = open});
}

void Ledger::Apply(const OrderChangeFact& fact) {
  const Amendment& change = fact.change;
  OrderState& order = orders_.at(change.order);
  if (!change.notional && !change.price) {
    Close(change.order, order);
  } else if (fact.decision.accepted) {
    order.strike.notional = change.notional.value_or(order.strike.notional);
    order.strike.level = change.price.value_or(order.strike.level);
    MarkTradeOut(change.order, fact.trade_out);
  }
  changes_.emplace(change.id, fact);
}

void Ledger::Apply(const TradeEndFact& fact) {
  TradeState& trade = trades_.at(fact.termination.trade);
  if (IsListed(trade.booked.deal)) {
    const auto found = listed_.find(trade.booked.deal.instrument);
    ListedState& position = found->second;
    position.now = PositionWithout(trade);
    std::erase(position.trades, trade.booked.id);
    if (position.trades.empty() && position.now == NetPosition()) listed_.erase(found);
  }
  End(trade);
  ends_.emplace(fact.termination.id, fact);
}

void Ledger::Apply(const RevaluationFact& fact) {
  for (const RevaluationFact::Revalued& revalued : fact.trades) {
    TradeState& trade = trades_.at(revalued.id);
    trade.strike = revalued.strike;
    trade.npv = revalued.npv;
    if (!revalued.held) End(trade);
  }
  for (const OrderId& id : fact.cancelled_orders) Close(id, orders_.at(id));
  for (const StatementLine& line : fact.lines) Credit(line.asset, line.amount);
  if (fact.arrears) arrears_ = *fact.arrears;
  if (!fact.carried) return;
  for (const auto& [instrument, position] : std::exchange(listed_, {})) {
    for (const TradeId& id : position.trades) End(trades_.at(id));
  }
  for (const auto& [instrument, position] : *fact.carried) {
    listed_[instrument] = {.carried = position, .now = position};
  }
}

void Ledger::Credit(const std::string& asset, Decimal amount) {
  const Decimal balance = Balance(asset) + amount;
  balances_[asset] = balance;
  if (balance == Decimal()) balances_.erase(asset);
  // What comes in makes good a failed delivery.
  if (const auto owed = arrears_.find(asset); owed != arrears_.end()) {
    owed->second = std::min(owed->second, -balance);
    if (owed->second <= Decimal()) arrears_.erase(owed);
  }
}

void Ledger::End(TradeState& trade) {
  trade.held = false;
  --held_trades_;
}

void Ledger::Close(const OrderId& id, OrderState& order) {
  if (!order.open) return;
  order.open = false;
  open_orders_.erase(id);
  MarkTradeOut(id, {});
}

void Ledger::MarkTradeOut(const OrderId& id, LevelSet levels) {
  for (size_t level = 0; level < trade_outs_.size(); ++level) {
    if (levels[level]) {
      trade_outs_[level] = id;
    } else if (trade_outs_[level] == id) {
      trade_outs_[level] = OrderId();
    }
  }
}

Decimal Ledger::Balance(const std::string& asset) const {
  const Decimal* balance = Find(balances_, asset);
  return balance != nullptr ? *balance : Decimal();
}

NetPosition Ledger::PositionWithout(const TradeState& trade) const {
  const ListedState& state = listed_.at(trade.booked.deal.instrument);
  NetPosition position = state.carried;
  for (const TradeId& id : state.trades) {
    if (id != trade.booked.id) position = AfterTrade(position, trades_.at(id).booked);
  }
  return position;
}

NetPositions Ledger::ListedPositions() const {
  NetPositions positions;
  for (const auto& [instrument, state] : listed_) positions.emplace(instrument, state.now);
  return positions;
}

void Ledger::AddTo(Positions& out) const {
  for (const auto& [asset, amount] : balances_) out.collateral.push_back({asset, amount});
  for (const auto& [id, trade] : trades_) {
    if (trade.held) out.trades.push_back({id, Struck(trade.booked.deal, trade.strike), trade.npv});
  }
  for (const OrderId& id : open_orders_) {
    const OrderState& order = orders_.at(id);
    out.orders.push_back({id, Struck(order.placed.deal, order.strike), order.OpenNotional(),
                          std::ranges::count(trade_outs_, id) > 0});
  }
}

void Ledger::AddTo(Holdings& out, const AccountId& account, Seat seat) const {
  out.balances.insert(balances_.begin(), balances_.end());
  out.arrears.insert(arrears_.begin(), arrears_.end());
  out.accounts.push_back({account, seat, ListedPositions()});
  const auto add = [&](const Position& position) {
    (IsOverTheCounter(*position.deal) ? out.positions : out.accounts.back().positions)
        .push_back(position);
  };
  for (const auto& [id, trade] : trades_) {
    if (trade.held && !IsListed(trade.booked.deal)) {
      add({&id.text(), &trade.booked.deal, trade.strike, false});
    }
  }
  for (const OrderId& open : open_orders_) {
    const auto& [id, order] = *orders_.find(open);
    Position position{&id.text(), &order.placed.deal, order.strike, true};
    position.strike.notional = order.OpenNotional();
    add(position);
  }
}

}  // namespace plimsoll
