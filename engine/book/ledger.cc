#include "plimsoll/engine/book/ledger.h"

namespace plimsoll {

void Ledger::Apply(const CollateralFact& fact) {
  if (fact.accepted) {
    Decimal& balance = balances_[fact.move.asset];
    balance = balance + fact.move.amount;
    if (balance == Decimal()) balances_.erase(fact.move.asset);
  }
  if (!fact.move.id.empty()) moves_.emplace(fact.move.id, fact);
}

void Ledger::Apply(const TradeId& id, const TradeFact& fact) {
  if (!fact.order.empty()) {
    OrderState& order = orders_.at(fact.order);
    order.filled = order.filled + fact.strike.notional;
    if (order.filled >= order.strike.notional) Close(fact.order, order);
  }
  trades_.emplace(id, fact);
}

void Ledger::Apply(const OrderId& id, const OrderFact& fact) {
  const bool open = fact.decision.accepted;
  if (open) ++open_orders_;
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

void Ledger::Close(const OrderId& id, OrderState& order) {
  if (!order.open) return;
  order.open = false;
  --open_orders_;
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
    positions.trades.push_back({id, Struck(trade.deal, trade.strike), trade.npv});
  }
  for (const auto& [id, order] : orders_) {
    if (!order.open) continue;
    positions.orders.push_back({id, Struck(order.placed.deal, order.strike), order.OpenNotional(),
                                id == trade_out_order_});
  }
  return positions;
}

}  // namespace plimsoll
