#pragma once

#include <absl/container/flat_hash_set.h>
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

struct TradeEndFact {
  Termination termination;
  std::string asset;
  Decimal amount;
};

// What a new market did to an account. Only a clearing has lines, or ends anything.
struct RevaluationFact {
  struct Revalued {
    TradeId id;
    Strike strike;
    Money npv;
    bool held = true;
  };

  std::vector<Revalued> trades;
  std::vector<OrderId> cancelled_orders;
  std::vector<StatementLine> lines;
};

// A trade as it stands. One that has ended is kept, for retries.
struct TradeState {
  TradeFact booked;
  Strike strike;
  Money npv;
  bool held = true;
};

// A held trade, or the open part of an order. What it points at never changes, and lasts as long as
// the ledger, so it can be read without the account's lock.
struct Position {
  const std::string* id;
  const Deal* deal;
  Strike strike;
  bool is_order;
};

struct Holdings {
  std::map<std::string, Decimal> balances;
  std::vector<Position> positions;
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
  void Apply(const TradeEndFact& fact);
  void Apply(const RevaluationFact& fact);

  // Null if there is none.
  const CollateralFact* FindMove(const RequestId& id) const { return Find(moves_, id); }
  const OrderChangeFact* FindChange(const RequestId& id) const { return Find(changes_, id); }
  const TradeEndFact* FindEnd(const RequestId& id) const { return Find(ends_, id); }
  const TradeState* Find(const TradeId& id) const { return Find(trades_, id); }
  const OrderState* Find(const OrderId& id) const { return Find(orders_, id); }

  Decimal Balance(const std::string& asset) const;
  const std::map<std::string, Decimal>& balances() const { return balances_; }
  size_t held_trades() const { return held_trades_; }
  size_t open_orders() const { return open_orders_.size(); }
  const OrderId& trade_out_order() const { return trade_out_order_; }  // empty if none is open

  Positions ToPositions() const;
  Holdings ToHoldings() const;

 private:
  template <typename Map>
  static const typename Map::mapped_type* Find(const Map& map, const typename Map::key_type& id) {
    const auto found = map.find(id);
    return found == map.end() ? nullptr : &found->second;
  }

  void Close(const OrderId& id, OrderState& order);
  void Credit(const std::string& asset, Decimal amount);

  std::map<std::string, Decimal> balances_;
  absl::node_hash_map<RequestId, CollateralFact> moves_;
  absl::node_hash_map<RequestId, OrderChangeFact> changes_;
  absl::node_hash_map<RequestId, TradeEndFact> ends_;
  absl::node_hash_map<TradeId, TradeState> trades_;
  absl::node_hash_map<OrderId, OrderState> orders_;
  absl::flat_hash_set<OrderId> open_orders_;
  size_t held_trades_ = 0;
  OrderId trade_out_order_;
};

}  // namespace plimsoll
