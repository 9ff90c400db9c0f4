#include "plimsoll/engine/accounts/handover.h"

#include <algorithm>
#include <set>

#include "plimsoll/engine/accounts/collateral.h"
#include "plimsoll/engine/accounts/trades.h"
#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {
namespace {

// The held trades that are in no position, sorted by id.
std::vector<const TradeState*> SingleTradesOf(const Ledger& ledger) {
  std::vector<const TradeState*> trades;
  for (const auto& [id, trade] : ledger.state().trades) {
    if (trade.held && !FormOf(trade.booked.deal).nets_into_position) trades.push_back(&trade);
  }
  std::ranges::sort(trades, {},
                    [](const TradeState* one) -> const TradeId& { return one->booked.id; });
  return trades;
}

Amounts ContractsIn(const MovedHoldings& moved) {
  Amounts contracts;
  for (const auto& [instrument, part] : moved.carried)
    AddAmount(instrument, part.quantity, contracts);
  for (const TradeFact& trade : moved.trades) {
    if (FormOf(trade.deal).nets_into_position)
      AddAmount(trade.deal.instrument, AfterTrade({}, trade.deal, trade.resolved).quantity,
                contracts);
  }
  return contracts;
}

// Takes holdings off the sender's accounts one by one, and gathers them for the receiver.
class SendingPlanner {
 public:
  SendingPlanner(const AccountHandle& sender, const AccountId& to)
      : sender_(sender), tree_(sender.tree()), to_(to) {
    moved_.market_version = sender.market().version();
  }

  // The receiver may be below the sender, and then keeps what it has.
  std::vector<Node> Accounts() const {
    std::vector<Node> nodes = tree_.AtOrBelow(sender_.node());
    std::erase_if(nodes, [&](Node node) { return tree_.id(node) == to_; });
    return nodes;
  }

  void TakeAllOf(Node node) {
    const Ledger& ledger = tree_.ledger(node);
    for (const TradeState* trade : SingleTradesOf(ledger)) TakeTrade(node, *trade);
    for (const auto& [instrument, position] : ledger.state().positions) {
      for (const TradeId& id : position.trades) TakeTrade(node, *ledger.Find(id));
      if (position.carried != NetPosition()) TakeCarried(node, instrument, position.carried);
      RebookingOf(node).given_up.push_back(instrument);
    }
  }

  void TakeTrade(Node node, const TradeState& trade) {
    RebookingOf(node).trades.push_back({trade.booked.id});
    moved_.trades.push_back({.id = trade.booked.id,
                             .deal = trade.booked.deal,
                             .resolved = trade.Terms(),
                             .transferred_from = tree_.id(node)});
  }

  // The contracts take their share of the position's unpaid gain or loss with them.
  absl::Status TakeContracts(const std::string& instrument, Decimal quantity) {
    const NetPosition held = sender_.ledger().PositionIn(instrument);
    if (held.quantity == Decimal()) return absl::NotFoundError("the account has no such position");
    if (quantity == Decimal() || (quantity > Decimal()) != (held.quantity > Decimal()) ||
        Abs(quantity) > Abs(held.quantity)) {
      return absl::FailedPreconditionError(
          fmt::format("{} is not a part of the position, which is {}", quantity.ToString(),
                      held.quantity.ToString()));
    }
    NetPosition part = NetPosition::Carried(quantity, held.average_price);
    const Decimal closed_today = held.cost - Multiply(held.quantity, held.average_price);
    const double share = quantity.ToDouble() / held.quantity.ToDouble();
    part.cost =
        quantity == held.quantity
            ? held.cost
            : part.cost + Decimal::FromDouble(closed_today.ToDouble() * share).value_or(Decimal());
    TakeCarried(sender_.node(), instrument, part);
    if (quantity == held.quantity) RebookingOf(sender_.node()).given_up.push_back(instrument);
    return absl::OkStatus();
  }

  void CancelOrdersOf(Node node) {
    const absl::flat_hash_set<OrderId>& open = tree_.ledger(node).open_orders();
    if (open.empty()) return;
    std::vector<OrderId>& cancelled = RebookingOf(node).cancelled_orders;
    cancelled.assign(open.begin(), open.end());
    std::ranges::sort(cancelled);
  }

  // The sender's code gets the amount.
  void Pay(const std::string& asset, Decimal amount) { AddAmount(asset, amount, posted_); }

  absl::StatusOr<PlannedSending> Finish(Intervention command) {
    InterventionFact fact{std::move(command)};
    for (auto& [node, rebooking] : accounts_) fact.accounts.push_back(std::move(rebooking));
    PLIMSOLL_ASSIGN(fact.posted, PlanPostings(sender_, posted_));
    if (fact.accounts.empty() && fact.posted.empty()) {
      return absl::FailedPreconditionError(fmt::format("account: {} holds nothing of that kind",
                                                       Quote(tree_.id(sender_.node()).text())));
    }
    fact.contracts = ContractsIn(moved_);
    fact.against = to_.empty() ? HouseAccount::kClearing : HouseAccount::kOutside;
    for (const auto& [asset, amount] : fact.posted) moved_.balances[asset] = -amount;
    return PlannedSending{std::move(fact), std::move(moved_)};
  }

 private:
  Rebooking& RebookingOf(Node node) {
    return accounts_.try_emplace(node, Rebooking{tree_.id(node)}).first->second;
  }

  void TakeCarried(Node node, const std::string& instrument, const NetPosition& part) {
    const NetPosition& carried = tree_.ledger(node).state().positions.at(instrument).carried;
    RebookingOf(node).carried[instrument] = carried.Plus(-part);
    NetPosition& moved = moved_.carried[instrument];
    moved = moved.Plus(part);
  }

  const AccountHandle& sender_;
  const AccountTree& tree_;
  const AccountId& to_;
  std::map<Node, Rebooking> accounts_;
  Amounts posted_;
  MovedHoldings moved_;
};

absl::Status CheckChoice(const Transfer& transfer) {
  const bool names_trades = !transfer.trades.empty() || !transfer.positions.empty();
  if (transfer.all_trades && names_trades)
    return BadInput("all_trades: goes with no single trade or position");
  if (transfer.all_collateral && !transfer.collateral.empty())
    return BadInput("all_collateral: goes with no single amount");
  if (!transfer.all_trades && !names_trades && !transfer.all_collateral &&
      transfer.collateral.empty())
    return BadInput("all_trades: a transfer needs it, or some trades, positions or collateral");
  return absl::OkStatus();
}

absl::Status TakeNamedTrades(const AccountHandle& sender, const Transfer& transfer,
                             SendingPlanner& planner) {
  std::set<TradeId> taken;
  for (const TradeId& id : transfer.trades) {
    PLIMSOLL_ASSIGN(const TradeState* trade, FindHeld(sender.ledger(), id));
    if (!taken.insert(id).second) return BadInput("trade_id: {} is given twice", Quote(id.text()));
    const Deal& deal = trade->booked.deal;
    if (FormOf(deal).nets_into_position && transfer.positions.contains(deal.instrument))
      return BadInput("trade_id: {} is part of a position that is given too", Quote(id.text()));
    planner.TakeTrade(sender.node(), *trade);
  }
  for (const auto& [instrument, quantity] : transfer.positions)
    PLIMSOLL_TRY(
        At("positions: " + Quote(instrument), planner.TakeContracts(instrument, quantity)));
  return absl::OkStatus();
}

absl::Status TakeCollateral(const AccountHandle& sender, const Transfer& transfer,
                            SendingPlanner& planner) {
  if (!transfer.all_collateral && transfer.collateral.empty()) return absl::OkStatus();
  const AccountTree& tree = sender.tree();
  if (tree.Find(transfer.to))
    return BadInput("to: is in the sender's own code, which holds the collateral of both");
  const Ledger& code = tree.ledger(kCodeNode);
  if (transfer.all_collateral) PLIMSOLL_TRY(sender.CheckIsCode("a transfer of all collateral"));
  for (const auto& [asset, amount] : transfer.collateral)
    PLIMSOLL_TRY(At("collateral", CheckPositive(Quote(asset), amount)));
  const absl::StatusOr<Amounts> amounts =
      transfer.all_collateral ? code.balances() : PlanPostings(sender, transfer.collateral);
  PLIMSOLL_TRY(At("collateral", amounts.status()));
  for (const auto& [asset, amount] : *amounts) {
    if (amount > code.Balance(asset)) {
      return absl::FailedPreconditionError(fmt::format("collateral: the code holds only {} {}",
                                                       code.Balance(asset).ToString(), asset));
    }
    // The penalty on a failed delivery is the code's own, and would stop if the debt moved.
    if (code.state().arrears.contains(asset)) {
      return absl::FailedPreconditionError(
          fmt::format("collateral: the code has failed to deliver {}; make that good first, by a "
                      "deposit or an adjustment",
                      asset));
    }
    planner.Pay(asset, -amount);
  }
  return absl::OkStatus();
}

// Takes the figure of that name out of those that are still unused, if it was given.
std::optional<Decimal> UseFigure(const Amounts& given, const std::string& name, Amounts& unused) {
  unused.erase(name);
  const auto found = given.find(name);
  return found != given.end() ? std::optional(found->second) : std::nullopt;
}

// Pays an account what its holdings are closed out for. `unused` loses the figures that apply.
absl::Status PayForHoldings(const AccountHandle& account, const CloseOut& close_out,
                            CloseOut& unused, SendingPlanner& planner) {
  const Market& market = account.market();
  for (const TradeState* trade : SingleTradesOf(account.ledger())) {
    const std::string& id = trade->booked.id.text();
    const absl::StatusOr<CashValue> cash =
        CashOnEnding(account, trade->booked.deal, trade->Terms(),
                     UseFigure(close_out.payments, id, unused.payments));
    PLIMSOLL_TRY(At("trade " + Quote(id), cash.status()));
    planner.Pay(cash->currency, cash->amount);
  }
  for (const auto& [instrument, position] : account.ledger().state().positions) {
    const absl::StatusOr<Decimal> value = market.listed().ValueAt(
        instrument, position.now, UseFigure(close_out.prices, instrument, unused.prices));
    PLIMSOLL_TRY(At("position in " + Quote(instrument), value.status()));
    planner.Pay(market.data().currencies[MarketData::kBaseCurrency].name, *value);
  }
  return absl::OkStatus();
}

// Gives `usual` if it fits, and neither the ledger nor `given` has it. Otherwise it adds a number.
TradeId FreeIdLike(const std::string& usual, const Ledger& ledger, std::set<TradeId>& given) {
  constexpr size_t kRoomForNumber = 12;
  TradeId id(usual);
  for (int copy = 2;
       id.text().size() > kLongestId || ledger.Find(id) != nullptr || !given.insert(id).second;
       ++copy)
    id = TradeId(fmt::format("{}/{}", CutTo(usual, kLongestId - kRoomForNumber), copy));
  return id;
}

}  // namespace

absl::StatusOr<PlannedSending> PlanSending(const AccountHandle& sender, const Transfer& transfer) {
  PLIMSOLL_TRY(CheckChoice(transfer));
  SendingPlanner planner(sender, transfer.to);
  if (transfer.all_trades) {
    for (const Node node : planner.Accounts()) planner.TakeAllOf(node);
  }
  PLIMSOLL_TRY(TakeNamedTrades(sender, transfer, planner));
  PLIMSOLL_TRY(TakeCollateral(sender, transfer, planner));
  return planner.Finish(transfer);
}

absl::StatusOr<PlannedSending> PlanSending(const AccountHandle& sender, const CloseOut& close_out) {
  if (!close_out.dry_run && sender.tree().TradingOf(sender.node()) != Trading::kSuspended) {
    return absl::FailedPreconditionError(fmt::format(
        "account: {} must be suspended before it is closed out", Quote(close_out.account.text())));
  }
  for (const auto& [id, payment] : close_out.payments)
    PLIMSOLL_TRY(At("payments", CheckNumber(Quote(id), payment)));
  SendingPlanner planner(sender, close_out.to);
  CloseOut unused = close_out;
  for (const Node node : planner.Accounts()) {
    PLIMSOLL_TRY(PayForHoldings(sender.At(node), close_out, unused, planner));
    planner.TakeAllOf(node);
    planner.CancelOrdersOf(node);
  }
  // A misspelt name would otherwise close its holding at today's value, in silence.
  if (!unused.prices.empty())
    return absl::NotFoundError("prices: there is no position in " +
                               Quote(unused.prices.begin()->first));
  if (!unused.payments.empty()) {
    return absl::NotFoundError(fmt::format("payments: there is no trade {} outside a position",
                                           Quote(unused.payments.begin()->first)));
  }
  return planner.Finish(close_out);
}

absl::Status CheckLevelOfReceiver(const AccountId& to, const AccountId& code,
                                  const MovedHoldings& moved) {
  const auto single = std::ranges::find_if(
      moved.trades, [](const TradeFact& trade) { return !FormOf(trade.deal).nets_into_position; });
  if (to == code || single == moved.trades.end()) return absl::OkStatus();
  return BadInput("to: {} holds only listed deals; the trade {} can go to its code, {}",
                  Quote(to.text()), Quote(single->id.text()), Quote(code.text()));
}

absl::StatusOr<InterventionFact> PlanReceipt(const AccountHandle& receiver,
                                             const MovedHoldings& moved) {
  const AccountTree& tree = receiver.tree();
  const AccountId& to = tree.id(receiver.node());
  if (tree.faulty())
    return absl::FailedPreconditionError("to: " +
                                         DescribeFault(tree.id(kCodeNode), tree.condition().fault));
  PLIMSOLL_TRY(CheckLevelOfReceiver(to, tree.id(kCodeNode), moved));
  InterventionFact fact{.accounts = {{to}}, .contracts = ContractsIn(moved)};
  Rebooking& rebooking = fact.accounts.front();
  std::set<TradeId> given;
  for (const TradeFact& trade : moved.trades) {
    TradeFact& arrived = rebooking.new_trades.emplace_back(trade);
    // Under its own id, the trade could block one that the receiver has yet to be sent.
    const std::string usual = trade.transferred_from.text() + "/" + trade.id.text();
    arrived.id = FreeIdLike(usual, receiver.ledger(), given);
    if (arrived.id.text() != usual) fact.renamed[usual] = arrived.id.text();
    const absl::StatusOr<Ticks> npv = NpvOn(receiver, trade.deal, trade.resolved, "notional");
    PLIMSOLL_TRY(At("trade " + Quote(trade.id.text()), npv.status()));
    arrived.npv = ToMoney(*npv);
  }
  const std::map<std::string, PositionState>& held = receiver.ledger().state().positions;
  for (const auto& [instrument, part] : moved.carried) {
    const auto own = held.find(instrument);
    rebooking.carried[instrument] = own != held.end() ? own->second.carried.Plus(part) : part;
  }
  absl::StatusOr<Amounts> posted = PlanPostings(receiver, moved.balances);
  PLIMSOLL_TRY(At("to", posted.status()));
  fact.posted = *std::move(posted);
  return fact;
}

}  // namespace plimsoll
