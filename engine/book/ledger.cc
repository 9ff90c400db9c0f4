#include "plimsoll/engine/book/ledger.h"

namespace plimsoll {

void Ledger::Apply(const CollateralFact& fact) {
  if (fact.accepted) Credit(fact.move.asset, fact.move.amount);
  if (!fact.move.id.empty()) moves_.emplace(fact.move.id, fact);
}

void Ledger::Apply(const TradeId& id, const TradeFact& fact) {
  if (!fact.order.empty()) {
    OrderState& order = orders_.at(fact.order);
    order.filled = order.filled + fact.strike.notional;
    if (order.filled >= order.strike.notional) Close(fact.order, order);
  }
  trades_.emplace(id, TradeState{fact, fact.strike, fact.npv});
  ++held_trades_;
}

void Ledger::Apply(const OrderId& id, const OrderFact& fact) {
  const bool open = fact.decision.accepted;
  if (open) open_orders_.insert(id);
  if (fact.decision.reason == Reason::kTradeOut) trade_out_order_ = id;

  orders_.emplace(id, OrderState{.placed = fact, .strike = fact.strike, .open = open});
}

void Ledger::Apply(const OrderChangeFact& fact) {
  const Amendment& change = fact.change;
  OrderState& order = orders_.at(change.order);
  if (!change.notional && !change.price) {
    Close(change.order, order);
  } else if (fact.decision.accepted) {
    order.strike.notional = change.notional.value_or(order.strike.notional);
    order.strike.level = change.price.value_or(order.strike.level);
    // An order that is merely no worse stays a trade-out order if it was one.
    if (fact.decision.reason == Reason::kTradeOut) trade_out_order_ = change.order;
    if (fact.decision.reason == Reason::kWithinLimit && trade_out_order_ == change.order) {
      trade_out_order_ = OrderId();
    }
  }
  changes_.emplace(change.id, fact);
}

void Ledger::Apply(const TradeEndFact& fact) {
  trades_.at(fact.termination.trade).held = false;
  --held_trades_;
  Credit(fact.asset, fact.amount);
  ends_.emplace(fact.termination.id, fact);
}

void Ledger::Apply(const RevaluationFact& fact) {
  for (const RevaluationFact::Revalued& revalued : fact.trades) {
    TradeState& trade = trades_.at(revalued.id);
    trade.strike = revalued.strike;
    trade.npv = revalued.npv;
    trade.held = revalued.held;
    if (!trade.held) --held_trades_;
  }
  for (const OrderId& id : fact.cancelled_orders) Close(id, orders_.at(id));
  for (const StatementLine& line : fact.lines) Credit(line.asset, line.amount);
}

void Ledger::Credit(const std::string& asset, Decimal amount) {
  Decimal& balance = balances_[asset];
  balance = balance + amount;
  if (balance == Decimal()) balances_.erase(asset);
}

void Ledger::Close(const OrderId& id, OrderState& order) {
  if (!order.open) return;
  order.open = false;
  open_orders_.erase(id);
  if (trade_out_order_ == id) trade_out_order_ = OrderId();
}

Decimal Ledger::Balance(const std::string& asset) const {
  const Decimal* balance = Find(balances_, asset);
  return balance != nullptr ? *balance : Decimal();
}

Positions Ledger::ToPositions() const {
  Positions positions;
  for (const auto& [asset, amount] : balances_) positions.collateral.push_back({asset, amount});
  for (const auto& [id, trade] : trades_) {
    if (trade.held)
      positions.trades.push_back({id, Struck(trade.booked.deal, trade.strike), trade.npv});
  }
  for (const OrderId& id : open_orders_) {
    const OrderState& order = orders_.at(id);
    positions.orders.push_back({id, Struck(order.placed.deal, order.strike), order.OpenNotional(),
                                id == trade_out_order_});
  }
  return positions;
}

Holdings Ledger::ToHoldings() const {
  Holdings holdings{balances_};
  holdings.positions.reserve(held_trades_ + open_orders_.size());
  for (const auto& [id, trade] : trades_) {
    if (trade.held)
      holdings.positions.push_back({&id.text(), &trade.booked.deal, trade.strike, false});
  }
  for (const OrderId& open : open_orders_) {
    const auto& [id, order] = *orders_.find(open);
    holdings.positions.push_back({&id.text(), &order.placed.deal, order.strike, true});
    holdings.positions.back().strike.notional = order.OpenNotional();
  }
  return holdings;
}

}  // namespace plimsoll
