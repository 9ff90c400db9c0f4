// An account's collateral, trades and limit. Its orders are in account_orders.cc.

#include "plimsoll/engine/book/account.h"

#include "plimsoll/engine/book/id_rules.h"

namespace plimsoll {
namespace {

std::string_view Difference(const CollateralMove& before, const CollateralMove& now) {
  if (before.asset != now.asset) return "asset";
  return before.amount != now.amount ? "amount" : "";
}

std::string_view Difference(const TradeFact& before, const Trade& now) {
  return before.order.empty() ? FirstDifference(before.deal, now.deal) : "order_id";
}

std::string_view Difference(const TradeFact& before, const Fill& now) {
  if (before.order != now.order) return "order_id";
  if (before.strike.notional != now.notional) return "notional";
  return before.fill_price != now.price ? "price" : "";
}

}  // namespace

absl::StatusOr<Contribution> Account::Admit(const Instrument& instrument, Decimal notional,
                                            Decimal level, Ticks freed,
                                            std::string_view field) const {
  absl::StatusOr<Contribution> contribution = instrument.At(notional, level);
  if (contribution.ok() && exposure_.HasRoomFor(contribution->gross - freed)) return contribution;
  return At(field, TooLarge());
}

absl::StatusOr<CollateralResult> Account::MoveCollateral(CollateralMove move,
                                                         Workspace& workspace) {
  const auto result = [&](const CollateralFact& fact, bool repeated) {
    return CollateralResult{fact.accepted,
                            fact.reason,
                            ledger_.Balance(move.asset),
                            exposure_.Limit(workspace).limit,
                            repeated,
                            market_->version()};
  };
  if (!move.id.empty()) PLIMSOLL_TRY(CheckId("id", move.id.text()));
  const auto currency = FindByName(market_->data().currencies, move.asset, "currency");
  if (currency.ok()) move.asset = market_->data().currencies[*currency].name;  // in its own case
  if (const CollateralFact* before = ledger_.FindMove(move.id)) {
    PLIMSOLL_TRY(CheckRetry(move.id.text(), Difference(before->move, move)));
    return result(*before, true);
  }
  PLIMSOLL_TRY(CheckNumber("amount", move.amount));

  PLIMSOLL_TRY(At("asset", currency.status()));

  CollateralFact fact{move, false, Reason::kWithinLimit};
  const Decimal balance = ledger_.Balance(move.asset);
  if (move.amount > Decimal() && !market_->data().currencies[*currency].collateral) {
    fact.reason = Reason::kNotCollateral;
  } else if (move.amount < Decimal() && balance + move.amount < Decimal()) {
    fact.reason = Reason::kInsufficientBalance;
  } else {
    // The balance is posted whole, so its vector does not depend on the moves that made it.
    const Instrument cash = market_->pricer().Cash(*currency);
    PLIMSOLL_TRY(CheckNumber("amount", balance + move.amount));
    PLIMSOLL_ASSIGN(const Contribution held, cash.At(balance, {}));
    PLIMSOLL_ASSIGN(const Contribution wanted,
                    Admit(cash, balance + move.amount, {}, held.gross, "amount"));
    exposure_.Replace(held, wanted, Holding::kCollateral);
    fact.accepted = move.amount >= Decimal() || exposure_.Limit(workspace).limit >= Money();
    if (!fact.accepted) {
      fact.reason = Reason::kInsufficientLimit;
      exposure_.Replace(wanted, held, Holding::kCollateral);
    }
  }
  ledger_.Apply(fact);
  return result(fact, false);
}

absl::StatusOr<Account::Booked> Account::BookTrade(const Trade& trade, Workspace& workspace) {
  PLIMSOLL_TRY(CheckId("id", trade.id.text()));
  if (const TradeState* before = ledger_.Find(trade.id)) {
    PLIMSOLL_TRY(CheckRetry(trade.id.text(), Difference(before->booked, trade)));
    return Booked{before->npv, true};
  }
  PLIMSOLL_ASSIGN(const Priced priced, market_->pricer().PriceNew(trade.deal, workspace.pricing));
  PLIMSOLL_ASSIGN(const Contribution contribution,
                  Admit(priced.instrument, priced.strike.notional, priced.strike.level));
  exposure_.Post(contribution, Holding::kTrade, Direction::kOn);
  ledger_.Apply(trade.id, {trade.deal, priced.strike, ToMoney(contribution.npv)});
  return Booked{ToMoney(contribution.npv)};
}

absl::StatusOr<Account::Booked> Account::FillOrder(const Fill& fill, Workspace& workspace) {
  PLIMSOLL_TRY(CheckId("id", fill.id.text()));
  if (const TradeState* before = ledger_.Find(fill.id)) {
    PLIMSOLL_TRY(CheckRetry(fill.id.text(), Difference(before->booked, fill)));
    return Booked{before->npv, true};
  }
  PLIMSOLL_ASSIGN(const OrderState* order, FindOrder(fill.order));
  const Deal& deal = order->placed.deal;
  PLIMSOLL_ASSIGN(const Strike strike, Restrike(deal, order->strike, fill.notional, fill.price));
  PLIMSOLL_ASSIGN(const Instrument instrument,
                  market_->pricer().Price(deal, strike, workspace.pricing));

  // A fill that comes late or exceeds its order is booked whole, and releases only what is open.
  const Decimal open = order->OpenNotional();
  const Decimal left = std::max(open - fill.notional, Decimal());
  PLIMSOLL_ASSIGN(const Contribution reserved, instrument.At(open, order->strike.level));
  PLIMSOLL_ASSIGN(const Contribution rest, instrument.At(left, order->strike.level));
  PLIMSOLL_ASSIGN(const Contribution traded,
                  Admit(instrument, strike.notional, strike.level, reserved.gross - rest.gross));
  if (order->open) exposure_.Replace(reserved, rest, Holding::kOrder);
  exposure_.Post(traded, Holding::kTrade, Direction::kOn);
  ledger_.Apply(fill.id, {deal, strike, ToMoney(traded.npv), fill.order, fill.price});
  return Booked{ToMoney(traded.npv)};
}

TradeResult Account::ResultOf(const Booked& booked, Workspace& workspace) {
  const Money limit = exposure_.Limit(workspace).limit;
  // Open orders never add to a limit, so one that is not negative needs no second look.
  return {booked.value, limit, limit < Money() && Limit({}, workspace).margin_call, booked.repeated,
          market_->version()};
}

AccountLimit Account::Limit(const AccountId& id, Workspace& workspace) {
  const LimitParts& parts = exposure_.Limit(workspace);
  const Money without_orders =
      ledger_.open_orders() == 0 ? parts.limit : exposure_.LimitWithoutOrders(workspace).limit;
  return {id, parts, without_orders, without_orders < Money(), market_->version()};
}

}  // namespace plimsoll
