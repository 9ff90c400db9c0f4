// What moves cash between an account's trades and its collateral.

#include "plimsoll/engine/book/account.h"
#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/engine/markets/otc/settlement.h"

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
  PLIMSOLL_ASSIGN(const Tradable tradable, Price(node, trade->booked.deal, resolved, workspace));
  const absl::StatusOr<Item> held = tradable.At(resolved.notional, resolved.level, "trade_id");
  PLIMSOLL_ASSIGN(const TradeEndFact fact, EndingOf(termination, *trade, held));
  if (tree_.faulty()) {
    PLIMSOLL_TRY(Record(node, fact));
  } else {
    PLIMSOLL_TRY(held.status());
    PLIMSOLL_TRY(EndInSums(node, *trade, tradable, *held, fact));
  }
  return result(fact, false);
}

absl::StatusOr<TradeEndFact> SettlementCode::EndingOf(const Termination& termination,
                                                      const TradeState& trade,
                                                      const absl::StatusOr<Item>& held) const {
  const Deal& deal = trade.booked.deal;
  if (!termination.payment)
    PLIMSOLL_TRY(At("payment: is needed, since the trade has no value", held.status()));
  PLIMSOLL_ASSIGN(const CsaValue value,
                  ValueInCsa(market_->pricer(), deal, termination.payment ? 0 : NpvOf(*held)));
  // The margin was an advance on the trade's value, and is given back.
  return TradeEndFact{termination, market_->data().currencies[value.currency].name,
                      termination.payment.value_or(value.npv) - MarginOf(deal, trade.Terms()),
                      HouseAccount::kClearing};
}

// Records the fact, and takes the trade off the sums.
absl::Status SettlementCode::EndInSums(Node node, const TradeState& trade, const Tradable& tradable,
                                       const Item& held, const TradeEndFact& fact) {
  const Ledger& ledger = tree_.ledger(node);
  const Deal& deal = trade.booked.deal;
  PLIMSOLL_ASSIGN(const auto balances, Rebalance(fact.asset, fact.amount, "payment",
                                                 IsOverTheCounter(deal) ? GrossOf(held) : 0));
  const Contract* contract = tradable.contract();
  const auto set_position = [&](const NetPosition& position) {
    return portfolio_.exchange().listed.SetPosition(tree_.terms(node).subaccount, *contract,
                                                    position);
  };
  if (contract != nullptr && !set_position(ledger.PositionWithout(trade))) {
    return At("trade_id: the position without it", TooLarge());
  }
  if (absl::Status recorded = Record(node, fact); !recorded.ok()) {
    PLIMSOLL_CHECK(contract == nullptr ||
                   set_position(ledger.state().listed.at(deal.instrument).now));
    return recorded;
  }
  if (contract == nullptr) portfolio_.Post(held, Holding::kTrade, Direction::kOff);
  portfolio_.Replace(balances.first, balances.second, Holding::kCollateral);
  return absl::OkStatus();
}

std::vector<Statement> SettlementCode::Adopt(Revaluation& revaluation,
                                             const RevaluedCode& revalued) {
  revaluation.Exchange(market_, portfolio_);
  return tree_.Apply(revalued, market_->data().as_of);
}

std::vector<AccountLimit> SettlementCode::LimitsAfter(Revaluation& revaluation,
                                                      const Amounts& balances,
                                                      const CodeCondition& condition) {
  revaluation.Exchange(market_, portfolio_);
  std::vector<AccountLimit> limits =
      WithThoseBelow(CodeLimit(balances, condition.fault, *market_->LeaseWorkspace()));
  revaluation.Exchange(market_, portfolio_);
  return limits;
}

}  // namespace plimsoll
