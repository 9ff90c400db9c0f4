#pragma once

#include <absl/container/flat_hash_set.h>
#include <absl/container/node_hash_map.h>

#include <map>
#include <string>

#include "plimsoll/engine/core/prefetch.h"
#include "plimsoll/engine/ledger/facts.h"

namespace plimsoll {

// A trade as it stands. One that has ended is kept, for retries.
struct TradeState {
  // The strike to price it on. Older formats let a fill keep its order's margin.
  ResolvedTerms Terms() const;
  TradeFact booked;
  ResolvedTerms resolved;
  Money npv;  // worked out from the market while it is held, and otherwise as booked
  bool held = true;
  bool aged = false;  // the next ForgetFact drops it
};

// An order as it stands. A closed or refused one is kept, for retries and late fills.
struct OrderState {
  Decimal OpenNotional() const { return open ? resolved.notional - filled : Decimal(); }
  // The strike to price it and its fills on, with what older formats did not record.
  ResolvedTerms Terms() const;

  OrderFact placed;
  ResolvedTerms resolved;
  Decimal filled;
  bool open = false;
  bool aged = false;
};

// A fact that is kept only for retries.
template <typename Kind>
struct Remembered {
  Kind fact;
  bool aged = false;
};

template <typename Kind>
using RememberedById = absl::node_hash_map<RequestId, Remembered<Kind>>;

struct PositionState {
  NetPosition carried;
  std::vector<TradeId> trades;  // since the last clearing, in order
  NetPosition now;
};

// All of a ledger that cannot be worked out from the rest.
struct LedgerState {
  Amounts balances;
  Amounts arrears;
  std::map<std::string, PositionState> positions;
  RememberedById<CollateralFact> moves;
  RememberedById<OrderChangeFact> changes;
  RememberedById<TradeEndFact> ends;
  RememberedById<RestrictionFact> restrictions;
  absl::node_hash_map<TradeId, TradeState> trades;
  absl::node_hash_map<OrderId, OrderState> orders;
  std::array<OrderId, kLevels.size()> trade_outs;
  std::optional<HouseBalances> house;
};

// All that a code holds.
struct Holdings {
  Amounts balances;
  Amounts arrears;
  std::vector<AccountHoldings> accounts;
  std::optional<HouseBalances> house;
  CodeCondition condition;
};

// Which of an account's orders and trades a copy of it is to know.
struct Wanted {
  std::vector<OrderId> orders;
  std::vector<TradeId> trades;
};

// One account's facts, and what they add up to. Not thread-safe.
class Ledger {
 public:
  Ledger() = default;
  explicit Ledger(LedgerState state);

  void Apply(const CollateralFact& fact);
  void Apply(const TradeFact& fact);
  void Apply(const OrderFact& fact);
  void Apply(const OrderChangeFact& fact);
  void Apply(const TradeEndFact& fact);
  void Apply(const RevaluationFact& fact);
  void Apply(const RestrictionFact& fact);
  void Apply(ForgetFact fact);
  void Cancel(const OrderId& id) { Close(id, state_.orders.at(id)); }
  void Post(const BalancePosting& posting);

  // Starts to fetch where this order is, or would go. Otherwise each table is waited for in turn.
  [[gnu::always_inline]] void Prefetch(const OrderId& id) const {
    PrefetchBytes(this, sizeof(*this));
    state_.orders.prefetch(id);
    open_orders_.prefetch(id);
  }
  [[gnu::always_inline]] void Prefetch(const RequestId& change) const {
    state_.changes.prefetch(change);
  }
  [[gnu::always_inline]] void Prefetch(const TradeId& id) const { state_.trades.prefetch(id); }

  // Null if there is none.
  const CollateralFact* FindMove(const RequestId& id) const { return Recall(state_.moves, id); }
  const OrderChangeFact* FindChange(const RequestId& id) const {
    return Recall(state_.changes, id);
  }
  const TradeEndFact* FindEnd(const RequestId& id) const { return Recall(state_.ends, id); }
  const RestrictionFact* FindRestriction(const RequestId& id) const {
    return Recall(state_.restrictions, id);
  }
  const TradeState* Find(const TradeId& id) const { return Find(state_.trades, id); }
  const OrderState* Find(const OrderId& id) const { return Find(state_.orders, id); }

  const LedgerState& state() const { return state_; }
  Decimal Balance(const std::string& asset) const { return AmountOf(state_.balances, asset); }
  const Amounts& balances() const { return state_.balances; }
  size_t held_trades() const { return held_trades_; }
  const absl::flat_hash_set<OrderId>& open_orders() const { return open_orders_; }
  // Empty if this account has none open that counts at that level.
  const OrderId& trade_out_order(AccountLevel level) const {
    return state_.trade_outs[PlaceOf(level)];
  }
  // The position that a held listed trade is part of, as if the trade had never been.
  NetPosition PositionWithout(const TradeState& trade) const;
  NetPositions CurrentPositions() const;
  NetPosition PositionIn(const std::string& instrument) const {
    const PositionState* state = Find(state_.positions, instrument);
    return state != nullptr ? state->now : NetPosition();
  }

  // Enough to try new commands on, and to end what is wanted. It knows no other id.
  Ledger Excerpt(const Wanted& wanted) const;

  // Both add to what `out` has. The values of listed trades are left as they were booked.
  void AddTo(Positions& out) const;
  void AddTo(Holdings& out, const AccountId& account, Subaccount subaccount) const;

 private:
  template <typename Map>
  static const typename Map::mapped_type* Find(const Map& map, const typename Map::key_type& id) {
    const auto found = map.find(id);
    return found == map.end() ? nullptr : &found->second;
  }

  template <typename Kind>
  static const Kind* Recall(const RememberedById<Kind>& facts, const RequestId& id) {
    const Remembered<Kind>* found = Find(facts, id);
    return found != nullptr ? &found->fact : nullptr;
  }

  void Close(const OrderId& id, OrderState& order);
  void MarkTradeOut(const OrderId& id, LevelSet levels);
  void End(TradeState& trade);

  LedgerState state_;
  absl::flat_hash_set<OrderId> open_orders_;
  size_t held_trades_ = 0;
};

}  // namespace plimsoll
