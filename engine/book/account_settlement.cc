// What moves cash between an account's trades and its collateral.

#include "plimsoll/engine/book/account.h"
#include "plimsoll/engine/ledger/id_rules.h"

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
  const char* or_netted =
      FormOf(trade->booked.deal).nets_into_position ? ", or a clearing has netted it" : "";
  return absl::FailedPreconditionError("trade_id: " + name + " has ended already" + or_netted);
}

}  // namespace

absl::StatusOr<TradeEndResult> SettlementCode::EndTrade(Node node, const Termination& termination,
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

  const ResolvedTerms resolved = trade->Terms();
  PLIMSOLL_ASSIGN(const PricedDeal priced, Price(node, trade->booked.deal, resolved, workspace));
  const absl::StatusOr<Item> held = priced.At(resolved.notional, resolved.level, "trade_id");
  PLIMSOLL_ASSIGN(const TradeEndFact fact, EndingOf(termination, *trade, held));
  if (tree_.faulty()) {
    PLIMSOLL_TRY(Record(node, fact));
  } else {
    PLIMSOLL_TRY(held.status());
    PLIMSOLL_TRY(EndInSums(node, *trade, priced, *held, fact));
  }
  return result(fact, false);
}

absl::StatusOr<TradeEndFact> SettlementCode::EndingOf(const Termination& termination,
                                                      const TradeState& trade,
                                                      const absl::StatusOr<Item>& held) const {
  const Deal& deal = trade.booked.deal;
  if (!termination.payment)
    PLIMSOLL_TRY(At("payment: is needed, since the trade has no value", held.status()));
  PLIMSOLL_ASSIGN(const CashValue value,
                  ValueInCash(*market_, deal, termination.payment ? 0 : NpvOf(*held)));
  // The margin was an advance on the trade's value, and is given back.
  return TradeEndFact{termination, value.currency,
                      termination.payment.value_or(value.npv) - MarginOf(deal, trade.Terms()),
                      HouseAccount::kClearing};
}

// Records the fact, and takes the trade off the sums.
absl::Status SettlementCode::EndInSums(Node node, const TradeState& trade, const PricedDeal& priced,
                                       const Item& held, const TradeEndFact& fact) {
  const Ledger& ledger = tree_.ledger(node);
  const Deal& deal = trade.booked.deal;
  PLIMSOLL_ASSIGN(const auto balances, Rebalance(fact.asset, fact.amount, "payment", &held));
  const bool netted = FormOf(deal).nets_into_position;
  if (netted && !portfolio_.SetPosition(priced, ledger.PositionWithout(trade))) {
    return At("trade_id: the position without it", TooLarge());
  }
  if (absl::Status recorded = Record(node, fact); !recorded.ok()) {
    PLIMSOLL_CHECK(!netted || portfolio_.SetPosition(priced, ledger.PositionIn(deal.instrument)));
    return recorded;
  }
  if (!netted) portfolio_.Post(held, HeldAs::kTrade, Direction::kOff);
  portfolio_.Replace(balances.first, balances.second, HeldAs::kCollateral);
  return absl::OkStatus();
}

std::vector<Statement> SettlementCode::Adopt(Revaluation& revaluation,
                                             const RevaluedCode& revalued) {
  revaluation.SwapWith(market_, portfolio_);
  return tree_.Apply(revalued, market_->data().as_of);
}

std::vector<AccountLimit> SettlementCode::LimitsAfter(Revaluation& revaluation,
                                                      const Amounts& balances,
                                                      const CodeCondition& condition) {
  revaluation.SwapWith(market_, portfolio_);
  std::vector<AccountLimit> limits =
      WithThoseBelow(CodeLimit(balances, condition.fault, *market_->LeaseWorkspace()));
  revaluation.SwapWith(market_, portfolio_);
  return limits;
}

}  // namespace plimsoll
