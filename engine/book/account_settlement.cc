// What moves cash between an account's trades and its collateral.

#include <set>

#include "plimsoll/engine/book/account.h"
#include "plimsoll/engine/book/id_rules.h"
#include "plimsoll/engine/pricing/settlement.h"

namespace plimsoll {
namespace {

std::string_view Difference(const Termination& before, const Termination& now) {
  if (before.trade != now.trade) return "trade_id";
  return before.payment != now.payment ? "payment" : "";
}

absl::StatusOr<const TradeState*> FindHeld(const Ledger& ledger, const TradeId& id) {
  PLIMSOLL_TRY(CheckId("trade_id", id.text()));
  const TradeState* trade = ledger.Find(id);
  const std::string name = Quote(id.text());
  if (trade == nullptr) return absl::NotFoundError("trade_id: the account has no trade " + name);
  if (trade->held) return trade;
  const char* or_netted = IsListed(trade->booked.deal) ? ", or a clearing has netted it" : "";
  return absl::FailedPreconditionError("trade_id: " + name + " has ended already" + or_netted);
}

std::vector<Statement::Balance> OpeningBalances(const Ledger& ledger, const RevaluationFact& fact) {
  std::set<std::string> assets;
  for (const auto& [asset, balance] : ledger.balances()) assets.insert(asset);
  for (const StatementLine& line : fact.lines) assets.insert(line.asset);
  std::vector<Statement::Balance> balances;
  balances.reserve(assets.size());
  for (const std::string& asset : assets) balances.push_back({asset, ledger.Balance(asset)});
  return balances;
}

}  // namespace

absl::StatusOr<TradeEndResult> Account::EndTrade(Node node, const Termination& termination,
                                                 Workspace& workspace) {
  const auto result = [&](const TradeEndFact& fact, bool repeated) {
    const TradeResult now = ResultOf({}, workspace);
    return TradeEndResult{fact.asset,      fact.amount, now.limit,
                          now.margin_call, repeated,    market_->version()};
  };
  const Ledger& ledger = tree_.ledger(node);
  PLIMSOLL_TRY(CheckId("id", termination.id.text()));
  if (const TradeEndFact* before = ledger.FindEnd(termination.id)) {
    PLIMSOLL_TRY(CheckRetry(termination.id.text(), Difference(before->termination, termination)));
    return result(*before, true);
  }
  PLIMSOLL_TRY(CheckNumber("payment", termination.payment.value_or(Decimal())));
  PLIMSOLL_ASSIGN(const TradeState* trade, FindHeld(ledger, termination.trade));

  const Deal& deal = trade->booked.deal;
  const Strike& strike = trade->strike;
  PLIMSOLL_ASSIGN(const Tradable tradable, Price(node, deal, strike, workspace));
  PLIMSOLL_ASSIGN(const Item held, tradable.At(strike.notional, strike.level, "trade_id"));
  PLIMSOLL_ASSIGN(const CsaValue value, ValueInCsa(market_->pricer(), deal, NpvOf(held)));
  // The margin was an advance on the trade's value, and is given back.
  const TradeEndFact fact{termination, market_->data().currencies[value.currency].name,
                          termination.payment.value_or(value.npv) - MarginOf(deal, strike)};
  PLIMSOLL_ASSIGN(const auto balances, Rebalance(fact.asset, fact.amount, "payment",
                                                 IsOverTheCounter(deal) ? GrossOf(held) : 0));
  if (const Contract* contract = tradable.contract()) {
    if (!portfolio_.exchange().listed.SetPosition(tree_.terms(node).seat, *contract,
                                                  ledger.PositionWithout(*trade))) {
      return At("trade_id: the position without it", TooLarge());
    }
  } else {
    portfolio_.Post(held, Holding::kTrade, Direction::kOff);
  }
  portfolio_.Replace(balances.first, balances.second, Holding::kCollateral);
  tree_.Apply(node, fact);
  return result(fact, false);
}

std::vector<Statement> Account::Adopt(Revaluation& revaluation) {
  std::vector<RevaluationFact> facts = revaluation.TakeFacts();
  const Ledger& code = tree_.ledger(kCodeNode);
  std::vector<Statement::Balance> balances = OpeningBalances(code, facts[kCodeNode]);
  for (Node node = 0; node < tree_.size(); ++node) tree_.Apply(node, facts[node]);
  revaluation.Exchange(market_, portfolio_);
  if (!revaluation.clears()) return {};

  std::vector<AccountLimit> limits = Limits(*market_->LeaseWorkspace());
  std::vector<Statement> statements;
  statements.reserve(limits.size());
  for (Node node = 0; node < tree_.size(); ++node) {
    statements.push_back({.as_of = market_->data().as_of,
                          .limit = std::move(limits[node]),
                          .lines = std::move(facts[node].lines),
                          .cancelled_orders = std::move(facts[node].cancelled_orders)});
  }
  for (Statement::Balance& balance : balances) balance.closing = code.Balance(balance.asset);
  statements[kCodeNode].balances = std::move(balances);
  return statements;
}

}  // namespace plimsoll
