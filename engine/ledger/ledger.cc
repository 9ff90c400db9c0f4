#include "plimsoll/engine/ledger/ledger.h"

#include "plimsoll/engine/markets/priced_deal.h"

#include <algorithm>
#include <set>

namespace plimsoll {
namespace {

template <typename Map, typename HasEnded>
void Age(Map& map, const HasEnded& has_ended) {
  absl::erase_if(map, [](const auto& entry) { return entry.second.aged; });
  for (auto& [id, entry] : map) entry.aged = has_ended(entry);
  map.rehash(0);
}

}  // namespace

ResolvedTerms TradeState::Terms() const {
  ResolvedTerms terms = resolved;
  if (!booked.order.empty()) DropVariationMargin(booked.deal, terms);
  return terms;
}

ResolvedTerms OrderState::Terms() const {
  ResolvedTerms terms = resolved;
  DropVariationMargin(placed.deal, terms);
  // Stored formats 1 and 2 did not record which of an order's flows were settled. None were, unless
  // the order was refused for a past flow. A refusal for a suspension may hide that reason.
  if (!terms.settled_through && FormOf(placed.deal).records_settled_flows &&
      placed.decision.reason != Reason::kPastCashFlow &&
      placed.decision.reason != Reason::kSuspended)
    terms.settled_through = Date::Earliest();
  return terms;
}

Ledger::Ledger(LedgerState state) : state_(std::move(state)) {
  for (auto& [id, trade] : state_.trades) {
    trade.npv = trade.booked.npv;
    if (trade.held) ++held_trades_;
  }
  for (const auto& [id, order] : state_.orders.in_memory()) {
    if (order.open) open_orders_.insert(id);
  }
}

void Ledger::Apply(const CollateralFact& fact) {
  if (fact.accepted) Post({fact.move.asset, fact.move.amount, fact.against});
  if (!fact.move.id.empty()) Remember(fact.move.id, fact);
}

void Ledger::Apply(const TradeFact& fact) {
  if (!fact.order.empty()) {
    OrderState& order = state_.orders.At(fact.order);
    order.filled = order.filled + fact.resolved.notional;
    if (order.filled >= order.resolved.notional) Close(fact.order, order);
  }
  if (FormOf(fact.deal).nets_into_position) {
    PositionState& position = state_.positions[fact.deal.instrument];
    position.trades.push_back(fact.id);
    position.now = AfterTrade(position.now, fact.deal, fact.resolved);
  }
  state_.trades.emplace(fact.id, TradeState{fact, fact.resolved, fact.npv});
  ++held_trades_;
}

void Ledger::Apply(const OrderFact& fact) {
  const bool open = fact.decision.accepted;
  if (open) open_orders_.insert(fact.id);
  MarkTradeOut(fact.id, fact.trade_out);
  state_.orders.Add({.placed = fact, .resolved = fact.resolved, .open = open});
}

void Ledger::Apply(const OrderChangeFact& fact) {
  const Amendment& change = fact.change;
  OrderState& order = state_.orders.At(change.order);
  if (!change.notional && !change.price) {
    Close(change.order, order);
  } else if (fact.decision.accepted) {
    order.resolved.notional = change.notional.value_or(order.resolved.notional);
    order.resolved.level = change.price.value_or(order.resolved.level);
    MarkTradeOut(change.order, fact.trade_out);
  }
  state_.order_changes.Add({fact});
}

void Ledger::Apply(const TradeEndFact& fact) {
  TradeState& trade = state_.trades.at(fact.termination.trade);
  fact.rest ? Rebook(*fact.rest) : End(trade);
  if (fact.rest) trade.partly_ended = true;
  if (FormOf(trade.booked.deal).nets_into_position) Recount(trade.booked.deal.instrument);
  Remember(fact.termination.id, fact);
}

void Ledger::Apply(const Rebooking& rebooking) {
  for (const OrderId& id : rebooking.cancelled_orders) Cancel(id);
  std::set<std::string> instruments;
  for (const RebookedTrade& rebooked : rebooking.trades) {
    const TradeState& trade = state_.trades.at(rebooked.id);
    if (trade.held && FormOf(trade.booked.deal).nets_into_position)
      instruments.insert(trade.booked.deal.instrument);
    Rebook(rebooked);
  }
  for (const TradeFact& trade : rebooking.new_trades) Apply(trade);
  for (const auto& [instrument, carried] : rebooking.carried) {
    state_.positions[instrument].carried = carried;
    instruments.insert(instrument);
  }
  for (const std::string& instrument : instruments) Recount(instrument);
  if (rebooking.given_up.empty()) return;
  const std::set<std::string> given_up(rebooking.given_up.begin(), rebooking.given_up.end());
  for (auto& [id, trade] : state_.trades) {
    const Deal& deal = trade.booked.deal;
    if (!trade.held && FormOf(deal).nets_into_position && given_up.contains(deal.instrument))
      trade.taken_off = true;
  }
}

void Ledger::Rebook(const RebookedTrade& rebooked) {
  TradeState& trade = state_.trades.at(rebooked.id);
  if (rebooked.terms) {
    trade.resolved = *rebooked.terms;
    if (trade.held) trade.npv = rebooked.npv;
  } else {
    if (trade.held) End(trade);
    trade.taken_off = true;
  }
}

void Ledger::Recount(const std::string& instrument) {
  PositionState& position = state_.positions.at(instrument);
  std::erase_if(position.trades, [&](const TradeId& id) { return !state_.trades.at(id).held; });
  position.now = position.carried;
  for (const TradeId& id : position.trades) {
    const TradeState& trade = state_.trades.at(id);
    position.now = AfterTrade(position.now, trade.booked.deal, trade.resolved);
  }
  if (position.trades.empty() && position.now == NetPosition()) state_.positions.erase(instrument);
}

void Ledger::Apply(const RevaluationFact& fact) {
  for (const RevaluationFact::Revalued& revalued : fact.trades) {
    TradeState& trade = state_.trades.at(revalued.id);
    trade.resolved = revalued.resolved;
    trade.npv = revalued.npv;
    if (!revalued.held) End(trade);
  }
  for (const OrderId& id : fact.cancelled_orders) Cancel(id);
  for (const StatementLine& line : fact.lines) {
    Post({line.asset, line.amount,
          fact.two_sided ? std::optional(OtherSideOf(line.kind)) : std::nullopt});
  }
  if (fact.arrears) state_.arrears = *fact.arrears;
  if (!fact.carried) return;
  for (const auto& [instrument, position] : std::exchange(state_.positions, {})) {
    for (const TradeId& id : position.trades) End(state_.trades.at(id));
  }
  for (const auto& [instrument, position] : *fact.carried) {
    state_.positions[instrument] = {.carried = position, .now = position};
  }
}

void Ledger::Apply(ForgetFact /*fact*/) {
  Forget(IdsOf::kOrders);
  Forget(IdsOf::kTheRest);
}

void Ledger::Forget(IdsOf kind) {
  if (kind == IdsOf::kOrders) {
    state_.orders.Age();
    state_.order_changes.Age();
    return;
  }
  const auto always = [](const auto& /*entry*/) { return true; };
  std::apply([&](auto&... facts) { (Age(facts, always), ...); }, state_.remembered);
  Age(state_.trades, [](const TradeState& trade) { return !trade.held; });
}

void Ledger::Post(const BalancePosting& posting) {
  PostBothSides(posting, state_.balances, state_.house);
  // Whatever comes in goes first toward a failed delivery.
  if (const auto owed = state_.arrears.find(posting.asset); owed != state_.arrears.end()) {
    owed->second = std::min(owed->second, -Balance(posting.asset));
    if (owed->second <= Decimal()) state_.arrears.erase(owed);
  }
}

void Ledger::End(TradeState& trade) {
  trade.held = false;
  trade.npv = trade.booked.npv;
  --held_trades_;
}

void Ledger::Close(const OrderId& id, OrderState& order) {
  if (!order.open) return;
  order.open = false;
  state_.orders.NoteEnded(id);
  open_orders_.erase(id);
  MarkTradeOut(id, {});
}

void Ledger::MarkTradeOut(const OrderId& id, LevelSet levels) {
  for (size_t level = 0; level < state_.trade_outs.size(); ++level) {
    if (levels[level]) {
      state_.trade_outs[level] = id;
    } else if (state_.trade_outs[level] == id) {
      state_.trade_outs[level] = OrderId();
    }
  }
}

bool Ledger::WasEndedByCommand(const TradeState& trade) const {
  const auto ends_it = [&](const auto& entry) {
    const TradeEndFact& ending = entry.second.fact;
    return ending.termination.trade == trade.booked.id && !ending.rest;
  };
  return trade.taken_off ||
         (!trade.held &&
          std::ranges::any_of(std::get<RememberedById<TradeEndFact>>(state_.remembered), ends_it));
}

bool Ledger::HoldsNothing() const {
  return state_.balances.empty() && state_.positions.empty() && held_trades_ == 0 &&
         open_orders_.empty();
}

NetPosition Ledger::PositionWithout(const TradeState& trade) const {
  const PositionState& state = state_.positions.at(trade.booked.deal.instrument);
  NetPosition position = state.carried;
  for (const TradeId& id : state.trades) {
    const TradeState& other = state_.trades.at(id);
    if (&other != &trade) position = AfterTrade(position, other.booked.deal, other.resolved);
  }
  return position;
}

NetPositions Ledger::CurrentPositions(const DealFilter& filter) const {
  NetPositions positions;
  for (const auto& [instrument, state] : state_.positions) {
    if (!filter.takes_position || filter.takes_position(instrument))
      positions.emplace_hint(positions.end(), instrument, state.now);
  }
  return positions;
}

Ledger Ledger::Excerpt(const Wanted& wanted) const {
  LedgerState part{
      .balances = state_.balances, .arrears = state_.arrears, .trade_outs = state_.trade_outs};
  for (const auto& [instrument, position] : state_.positions) {
    part.positions[instrument] = {.carried = position.now, .now = position.now};
  }
  for (const OrderId& id : wanted.orders) {
    if (const OrderState* order = Find(id)) part.orders.Add(*order);
  }
  for (const RequestId& id : wanted.collateral_moves) {
    if (const auto* move = Recall<CollateralFact>(id))
      std::get<RememberedById<CollateralFact>>(part.remembered)[id] = {*move};
  }
  // A change to a position works it out again from all its trades, so the excerpt includes them.
  std::set<std::string> instruments(wanted.positions.begin(), wanted.positions.end());
  for (const TradeId& id : wanted.trades) {
    const TradeState* trade = Find(id);
    if (trade == nullptr) continue;
    part.trades.emplace(id, *trade);
    if (trade->held && FormOf(trade->booked.deal).nets_into_position)
      instruments.insert(trade->booked.deal.instrument);
  }
  for (const std::string& instrument : instruments) {
    const PositionState* position = Find(state_.positions, instrument);
    if (position == nullptr) continue;
    part.positions[instrument] = *position;
    for (const TradeId& id : position->trades) part.trades.emplace(id, *Find(id));
  }
  if (wanted.all_held) {
    for (const OrderId& id : open_orders_) part.orders.Add(*Find(id));
    for (const auto& [id, trade] : state_.trades) {
      if (trade.held && !FormOf(trade.booked.deal).nets_into_position)
        part.trades.emplace(id, trade);
    }
  }
  Ledger excerpt(std::move(part));
  for (auto& [id, trade] : excerpt.state_.trades) trade.npv = Find(id)->npv;
  return excerpt;
}

void Ledger::AddTo(Positions& out) const {
  for (const auto& [asset, amount] : state_.balances) out.collateral.push_back({asset, amount});
  for (const auto& [id, trade] : state_.trades) {
    if (trade.held)
      out.trades.push_back({id, WithTerms(trade.booked.deal, trade.Terms()), trade.npv});
  }
  for (const OrderId& id : open_orders_) {
    const OrderState& order = state_.orders.in_memory().at(id);
    out.orders.push_back({id, WithTerms(order.placed.deal, order.Terms()), order.OpenNotional(),
                          std::ranges::count(state_.trade_outs, id) > 0});
  }
}

void Ledger::AddTo(Holdings& out, const AccountId& account, Subaccount subaccount,
                   const DealFilter& filter) const {
  out.balances.insert(state_.balances.begin(), state_.balances.end());
  out.arrears.insert(state_.arrears.begin(), state_.arrears.end());
  out.accounts.push_back({account, subaccount, CurrentPositions(filter)});
  std::vector<HeldDeal>& deals = out.accounts.back().deals;
  const auto takes = [&](const Deal& deal) { return !filter.takes || filter.takes(deal); };
  if (filter.takes_trades) {
    for (const auto& [id, trade] : state_.trades) {
      const Deal& deal = trade.booked.deal;
      if (trade.held && !FormOf(deal).nets_into_position && takes(deal))
        deals.push_back({&id.text(), &deal, trade.Terms(), false});
    }
  }
  for (const OrderId& open : open_orders_) {
    const auto& [id, order] = *state_.orders.in_memory().find(open);
    if (!takes(order.placed.deal)) continue;
    deals.push_back({&id.text(), &order.placed.deal, order.Terms(), true});
    deals.back().resolved.notional = order.OpenNotional();
  }
}

}  // namespace plimsoll
