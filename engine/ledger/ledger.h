#pragma once

#include <absl/container/flat_hash_set.h>

#include <array>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "plimsoll/engine/core/prefetch.h"
#include "plimsoll/engine/ledger/archived_map.h"
#include "plimsoll/engine/ledger/facts.h"

namespace plimsoll {

// A trade as it stands. One that has ended is kept for a time, to answer retries.
struct TradeState {
  // The terms to price it on. They differ from `resolved` for a fill of an older stored format,
  // which kept its order's margin.
  ResolvedTerms Terms() const;

  TradeFact booked;
  ResolvedTerms resolved;
  Money npv;  // Each change of market updates it. After the trade has ended, it is as booked.
  bool held = true;
  bool aged = false;       // The next ForgetFact drops it.
  bool taken_off = false;  // An intervention has cancelled it, closed it out or moved it away.
  bool partly_ended = false;
};

// An order as it stands. A closed or refused one is kept for a time, for retries and late fills.
struct OrderState {
  Decimal OpenNotional() const { return open ? resolved.notional - filled : Decimal(); }
  // The terms to price the order and its fills on. Whatever an older stored format did not record
  // is filled in.
  ResolvedTerms Terms() const;

  OrderFact placed;
  ResolvedTerms resolved;
  Decimal filled;
  bool open = false;
  bool aged = false;
};

inline const OrderId& IdOf(const OrderState& order) { return order.placed.id; }
inline bool HasEnded(const OrderState& order) { return !order.open; }
inline const RequestId& IdOf(const Remembered<OrderChangeFact>& kept) {
  return kept.fact.change.id;
}
inline bool HasEnded(const Remembered<OrderChangeFact>& /*kept*/) { return true; }

// The position after one more trade, on these terms.
inline NetPosition AfterTrade(const NetPosition& position, const Deal& deal,
                              const ResolvedTerms& terms) {
  return position.After(deal.side == Side::kBuy ? terms.notional : -terms.notional, terms.level);
}

// A net position, with what is needed to work it out again without one of its trades.
struct PositionState {
  NetPosition carried;          // The position after the last clearing.
  std::vector<TradeId> trades;  // The trades since then, in order.
  NetPosition now;
};

// The stored part of a ledger. The rest can be worked out from it.
struct LedgerState {
  Amounts balances;
  Amounts arrears;  // What the code has failed to deliver.
  std::map<std::string, PositionState> positions;
  RememberedFacts remembered;
  absl::node_hash_map<TradeId, TradeState> trades;
  ArchivedMap<OrderId, OrderState> orders;
  ArchivedMap<RequestId, Remembered<OrderChangeFact>> order_changes;
  // These are the account's open trade-out orders, by level. A level with none has an empty id.
  std::array<OrderId, kLevels.size()> trade_outs;
  std::optional<HouseBalances> house;
};

// All that a code holds.
struct Holdings {
  Amounts balances;
  Amounts arrears;
  std::vector<AccountHoldings> accounts;  // One for each account, by node.
  std::optional<HouseBalances> house;
  CodeCondition condition;
};

// Limits the deals and the positions that Holdings list. An empty function takes all.
struct DealFilter {
  bool takes_trades = true;
  std::function<bool(const Deal&)> takes;
  std::function<bool(const std::string& instrument)> takes_position;
};

// What an excerpt of a ledger must include.
struct Wanted {
  std::vector<OrderId> orders;
  std::vector<TradeId> trades;
  std::vector<RequestId> collateral_moves;
  std::vector<std::string> positions;  // Each comes with the trades that are part of it.
  bool all_held = false;  // This adds the open orders, and the trades that are in no position.
};

// One account's facts, and what they add up to. Not thread-safe.
class Ledger {
 public:
  Ledger() = default;
  explicit Ledger(LedgerState state);

  // Only an AccountTree calls the methods that change a ledger.
  void Apply(const CollateralFact& fact);
  void Apply(const TradeFact& fact);
  void Apply(const OrderFact& fact);
  void Apply(const OrderChangeFact& fact);
  void Apply(const TradeEndFact& fact);
  void Apply(const Rebooking& rebooking);
  void Apply(const RevaluationFact& fact);
  void Apply(ForgetFact fact);
  // This does half of what a ForgetFact does, which no journal can record.
  void Forget(IdsOf kind);
  void Cancel(const OrderId& id) { Close(id, state_.orders.At(id)); }
  // Moves up to `most` closed orders to the archive, and as many changes of orders.
  void MoveTo(Archive& archive, size_t most) {
    state_.orders.MoveTo(archive, most);
    state_.order_changes.MoveTo(archive, most);
  }
  void Post(const BalancePosting& posting);
  template <typename Kind>
  void Remember(const RequestId& id, const Kind& fact) {
    std::get<RememberedById<Kind>>(state_.remembered)[id] = {fact};
  }

  // Each starts to fetch an id's entry in its hash table into the cache, so that a command's cache
  // misses overlap.
  [[gnu::always_inline]] void Prefetch(const OrderId& id) const {
    PrefetchBytes(this, sizeof(*this));
    state_.orders.in_memory().prefetch(id);
    open_orders_.prefetch(id);
  }
  [[gnu::always_inline]] void Prefetch(const RequestId& order_change) const {
    state_.order_changes.in_memory().prefetch(order_change);
  }
  [[gnu::always_inline]] void Prefetch(const TradeId& id) const { state_.trades.prefetch(id); }

  // Each gives null if the account knows no such id. A closed order or a change of an order may
  // come from the archive, and then lasts only until the thread looks up another.
  template <typename Kind>
  const Kind* Recall(const RequestId& id) const {
    const Remembered<Kind>* found = nullptr;
    if constexpr (std::is_same_v<Kind, OrderChangeFact>) {
      found = state_.order_changes.Find(id);
    } else {
      found = Find(std::get<RememberedById<Kind>>(state_.remembered), id);
    }
    return found != nullptr ? &found->fact : nullptr;
  }
  const TradeState* Find(const TradeId& id) const { return Find(state_.trades, id); }
  const OrderState* Find(const OrderId& id) const { return state_.orders.Find(id); }

  const LedgerState& state() const { return state_; }
  Decimal Balance(const std::string& asset) const { return AmountOf(state_.balances, asset); }
  const Amounts& balances() const { return state_.balances; }
  size_t held_trades() const { return held_trades_; }
  const absl::flat_hash_set<OrderId>& open_orders() const { return open_orders_; }
  // This account's open order that counts as the trade-out order at that level. It may be empty.
  const OrderId& trade_out_order(AccountLevel level) const {
    return state_.trade_outs[IndexOf(level)];
  }

  NetPositions CurrentPositions(const DealFilter& filter = {}) const;
  NetPosition PositionIn(const std::string& instrument) const {
    const PositionState* state = Find(state_.positions, instrument);
    return state != nullptr ? state->now : NetPosition();
  }
  // Whether a command has ended the trade, rather than a clearing. It searches the endings.
  bool WasEndedByCommand(const TradeState& trade) const;
  // True if the account has no balance, trade, position or open order.
  bool HoldsNothing() const;
  // The position that a held trade is part of, as it would be if the trade had never been made.
  NetPosition PositionWithout(const TradeState& trade) const;

  // Makes a small copy to try new commands on. It has the balances and positions, but only the
  // wanted orders, trades and moves, and the other trades of a wanted trade's position.
  Ledger Excerpt(const Wanted& wanted) const;

  // These add the account's holdings to `out`. A trade in a position shows its booked value.
  void AddTo(Positions& out) const;
  void AddTo(Holdings& out, const AccountId& account, Subaccount subaccount,
             const DealFilter& filter) const;

 private:
  template <typename Map>
  static const typename Map::mapped_type* Find(const Map& map, const typename Map::key_type& id) {
    const auto found = map.find(id);
    return found == map.end() ? nullptr : &found->second;
  }

  void Close(const OrderId& id, OrderState& order);
  void MarkTradeOut(const OrderId& id, LevelSet levels);
  void End(TradeState& trade);
  void Rebook(const RebookedTrade& rebooked);
  // Works a position out again from what was carried over and the trades that are still held.
  void Recount(const std::string& instrument);

  LedgerState state_;
  absl::flat_hash_set<OrderId> open_orders_;
  size_t held_trades_ = 0;
};

}  // namespace plimsoll
