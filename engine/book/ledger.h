#pragma once

#include <absl/container/node_hash_map.h>

#include <map>
#include <optional>
#include <string>

#include "plimsoll/engine/book/answers.h"
#include "plimsoll/engine/book/commands.h"
#include "plimsoll/engine/pricing/strike.h"

// A fact is a command with what came of it. It holds no vector, and applying it decides nothing.
namespace plimsoll {

struct CollateralFact {
  CollateralMove move;
  bool accepted = false;
  Reason reason = Reason::kUnspecified;
};

struct TradeFact {
  Deal deal;
  Strike strike;
  Money npv;
  OrderId order;  // empty unless it is a fill
  std::optional<Decimal> fill_price;
};

struct OrderFact {
  Deal deal;
  Strike strike;
  Decision decision;
};

// An amendment, or a cancellation if it has neither notional nor price.
struct OrderChangeFact {
  Amendment change;
  Decision decision;
  Decimal cancelled_notional;
};

// An order as it stands. A closed or refused one is kept, for retries and late fills.
struct OrderState {
  Decimal OpenNotional() const { return open ? strike.notional - filled : Decimal(); }

  OrderFact placed;
  Strike strike;
  Decimal filled;
  bool open = false;
};

// One account's facts, and what they add up to. Not thread-safe.
class Ledger {
 public:
  void Apply(const CollateralFact& fact);
  void Apply(const TradeId& id, const TradeFact& fact);
  void Apply(const OrderId& id, const OrderFact& fact);
  void Apply(const OrderChangeFact& fact);

  // Null if there is none.
  const CollateralFact* FindMove(const RequestId& id) const { return Find(moves_, id); }
  const OrderChangeFact* FindChange(const RequestId& id) const { return Find(changes_, id); }
  const TradeFact* Find(const TradeId& id) const { return Find(trades_, id); }
  const OrderState* Find(const OrderId& id) const { return Find(orders_, id); }

  Decimal Balance(const std::string& asset) const;
  const std::map<std::string, Decimal>& balances() const { return balances_; }
  const absl::node_hash_map<TradeId, TradeFact>& trades() const { return trades_; }
  const absl::node_hash_map<OrderId, OrderState>& orders() const { return orders_; }
  size_t open_orders() const { return open_orders_; }
  const OrderId& trade_out_order() const { return trade_out_order_; }  // empty if none is open

  Positions ToPositions() const;

 private:
  template <typename Map>
  static const typename Map::mapped_type* Find(const Map& map, const typename Map::key_type& id) {
    const auto found = map.find(id);
    return found == map.end() ? nullptr : &found->second;
  }

  void Close(const OrderId& id, OrderState& order);

  std::map<std::string, Decimal> balances_;
  absl::node_hash_map<RequestId, CollateralFact> moves_;
  absl::node_hash_map<RequestId, OrderChangeFact> changes_;
  absl::node_hash_map<TradeId, TradeFact> trades_;
  absl::node_hash_map<OrderId, OrderState> orders_;
  size_t open_orders_ = 0;
  OrderId trade_out_order_;
};

}  // namespace plimsoll
