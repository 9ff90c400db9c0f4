// What moves cash between an account's trades and its collateral.

#include <set>

#include "plimsoll/engine/book/account.h"
#include "plimsoll/engine/book/id_rules.h"
#include "plimsoll/engine/pricing/settlement.h"

namespace plimsoll {

absl::StatusOr<TradeEndResult> Account::EndTrade(const Termination& termination,
                                                 Workspace& workspace) {
  const auto result = [&](const TradeEndFact& fact, bool repeated) {
    const TradeResult now = ResultOf({}, workspace);
    return TradeEndResult{fact.asset,      fact.amount, now.limit,
                          now.margin_call, repeated,    market_->version()};
  };
  PLIMSOLL_TRY(CheckId("id", termination.id.text()));
  if (const TradeEndFact* before = ledger_.FindEnd(termination.id)) {
    const bool same_payment = before->termination.payment == termination.payment;
    PLIMSOLL_TRY(CheckRetry(termination.id.text(), before->termination.trade != termination.trade
                                                       ? "trade_id"
                                                       : (same_payment ? "" : "payment")));
    return result(*before, true);
  }
  PLIMSOLL_TRY(CheckId("trade_id", termination.trade.text()));
  PLIMSOLL_TRY(CheckNumber("payment", termination.payment.value_or(Decimal())));
  const TradeState* trade = ledger_.Find(termination.trade);
  const std::string name = Quote(termination.trade.text());
  if (trade == nullptr) return absl::NotFoundError("trade_id: the account has no trade " + name);
  if (!trade->held)
    return absl::FailedPreconditionError("trade_id: " + name + " has ended already");

  const Pricer& pricer = market_->pricer();
  const Deal& deal = trade->booked.deal;
  PLIMSOLL_ASSIGN(const Instrument instrument,
                  pricer.Price(deal, trade->strike, workspace.pricing));
  PLIMSOLL_ASSIGN(const Contribution held,
                  instrument.At(trade->strike.notional, trade->strike.level));
  PLIMSOLL_ASSIGN(const CsaValue value, ValueInCsa(pricer, deal, trade->strike, instrument));
  // The margin was an advance on the trade's value, and is given back.
  const TradeEndFact fact{termination, market_->data().currencies[value.currency].name,
                          termination.payment.value_or(value.npv) - MarginOf(deal, trade->strike)};
  const Instrument cash = pricer.Cash(value.currency);
  const Decimal balance = ledger_.Balance(fact.asset);
  PLIMSOLL_ASSIGN(const Contribution before, cash.At(balance, {}));
  PLIMSOLL_ASSIGN(const Contribution after,
                  Admit(cash, balance + fact.amount, {}, before.gross + held.gross, "payment"));
  exposure_.Post(held, Holding::kTrade, Direction::kOff);
  exposure_.Replace(before, after, Holding::kCollateral);
  ledger_.Apply(fact);
  return result(fact, false);
}

Statement Account::Adopt(const AccountId& id, Revaluation& revaluation) {
  RevaluationFact fact = revaluation.ToFact();
  std::set<std::string> assets;
  for (const auto& [asset, balance] : ledger_.balances()) assets.insert(asset);
  for (const StatementLine& line : fact.lines) assets.insert(line.asset);
  Statement statement;
  for (const std::string& asset : assets)
    statement.balances.push_back({asset, ledger_.Balance(asset)});

  ledger_.Apply(fact);
  revaluation.Exchange(market_, exposure_);

  for (Statement::Balance& balance : statement.balances)
    balance.closing = ledger_.Balance(balance.asset);
  statement.limit = Limit(id, *market_->LeaseWorkspace());
  statement.as_of = market_->data().as_of;
  statement.lines = std::move(fact.lines);
  statement.cancelled_orders = std::move(fact.cancelled_orders);
  return statement;
}

}  // namespace plimsoll
