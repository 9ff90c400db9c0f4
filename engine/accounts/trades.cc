#include "plimsoll/engine/accounts/trades.h"

#include "plimsoll/engine/accounts/collateral.h"
#include "plimsoll/engine/accounts/limits.h"
#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {
namespace {

std::string_view Difference(const TradeFact& before, const Trade& now) {
  if (!before.order.empty()) return "order_id";
  return FirstDifference(before.deal, now.deal, before.resolved.from_convention);
}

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

// Works out what ending the trade pays. `held` is the trade's item, which a faulty code may be
// unable to give, and which an agreed payment does not need.
absl::StatusOr<TradeEndFact> EndingOf(const Market& market, const Termination& termination,
                                      const TradeState& trade, const absl::StatusOr<Item>& held) {
  const Deal& deal = trade.booked.deal;
  if (!termination.payment)
    PLIMSOLL_TRY(At("payment: is needed, since the trade has no value", held.status()));
  PLIMSOLL_ASSIGN(const CashValue value,
                  ValueInCash(market, deal, termination.payment ? 0 : NpvOf(*held)));
  // The variation margin was an advance on the trade's value, and is given back.
  return TradeEndFact{
      termination, value.currency,
      termination.payment.value_or(value.npv) - VariationMarginOf(deal, trade.Terms()),
      HouseAccount::kClearing};
}

// Records the fact, takes the trade off the sums, and posts the payment.
absl::Status EndInSums(const AccountHandle& account, const TradeState& trade,
                       const PricedDeal& priced, const Item& held, const TradeEndFact& fact) {
  Portfolio& portfolio = account.portfolio();
  const Deal& deal = trade.booked.deal;
  PLIMSOLL_ASSIGN(const BalanceChange balance,
                  PlanPayment(account, fact.asset, fact.amount, "payment", &held));
  // A position can grow when one of its trades ends, so it is set before anything is recorded.
  const bool netted = FormOf(deal).nets_into_position;
  if (netted && !portfolio.SetPosition(priced, account.ledger().PositionWithout(trade)))
    return At("trade_id: the position without it", TooLarge());
  if (absl::Status recorded = account.Record(fact); !recorded.ok()) {
    PLIMSOLL_CHECK(!netted ||
                   portfolio.SetPosition(priced, account.ledger().PositionIn(deal.instrument)));
    return recorded;
  }
  if (!netted) portfolio.Post(held, HeldAs::kTrade, Direction::kOff);
  portfolio.Replace(balance.before, balance.after, HeldAs::kCollateral);
  return absl::OkStatus();
}

}  // namespace

BookedTrade RetryOf(const TradeState& trade) {
  if (trade.held) return {trade.npv, true};
  const char* warning =
      FormOf(trade.booked.deal).nets_into_position
          ? "the trade has ended, or a clearing has netted it; it is not booked again"
          : "the trade has ended, and is not booked again";
  return {trade.npv, true, {.ended = true, .warning = warning}};
}

absl::StatusOr<BookedTrade> BookTrade(const AccountHandle& account, const Trade& trade) {
  PLIMSOLL_TRY(CheckId("id", trade.id.text()));
  if (const TradeState* before = account.ledger().Find(trade.id)) {
    PLIMSOLL_TRY(CheckRetry(trade.id.text(), Difference(before->booked, trade)));
    return RetryOf(*before);
  }
  PLIMSOLL_ASSIGN(const CompleteDeal complete,
                  Complete(account.market(), trade.deal, account.workspace()));
  const Deal& deal = *complete.deal;
  ResolvedTerms resolved;
  PLIMSOLL_ASSIGN(const PricedDeal priced, account.PriceNew(complete, HeldAs::kTrade, resolved));
  PLIMSOLL_ASSIGN(const Item item, account.ItemWithRoom(priced, resolved.notional, resolved.level,
                                                        FormOf(deal).size.name));
  const Money npv = ToMoney(NpvOf(item));
  PLIMSOLL_TRY(account.Record(TradeFact{trade.id, deal, resolved, npv}));
  if (!account.tree().faulty()) account.portfolio().Post(item, HeldAs::kTrade, Direction::kOn);
  return BookedTrade{
      npv, false, {.warning = priced.BookingWarning(account.market().data(), deal, resolved)}};
}

absl::StatusOr<TradeResult> WithLimit(const AccountHandle& account,
                                      const absl::StatusOr<BookedTrade>& booked) {
  PLIMSOLL_TRY(booked.status());
  CodeLimits limits(account);
  return TradeResult{booked->value,    account.CodeLimit(),        limits.InMarginCall(),
                     booked->repeated, account.market().version(), booked->note};
}

absl::StatusOr<TradeEndResult> EndTrade(const AccountHandle& account,
                                        const Termination& termination) {
  const auto result = [&](const TradeEndFact& fact, bool repeated) {
    return TradeEndResult{fact.asset,
                          fact.amount,
                          account.CodeLimit(),
                          CodeLimits(account).InMarginCall(),
                          repeated,
                          account.market().version()};
  };
  PLIMSOLL_TRY(CheckId("id", termination.id.text()));
  if (const auto* before = account.ledger().Recall<TradeEndFact>(termination.id)) {
    PLIMSOLL_TRY(CheckRetry(termination.id.text(), Difference(before->termination, termination)));
    return result(*before, true);
  }
  PLIMSOLL_TRY(CheckNumber("payment", termination.payment.value_or(Decimal())));
  PLIMSOLL_ASSIGN(const TradeState* trade, FindHeld(account.ledger(), termination.trade));
  const ResolvedTerms resolved = trade->Terms();
  PLIMSOLL_ASSIGN(const PricedDeal priced,
                  account.Price(trade->booked.deal, resolved, HeldAs::kTrade));
  const absl::StatusOr<Item> held = priced.At(resolved.notional, resolved.level, "trade_id");
  PLIMSOLL_ASSIGN(const TradeEndFact fact, EndingOf(account.market(), termination, *trade, held));
  if (account.tree().faulty()) {
    PLIMSOLL_TRY(account.Record(fact));
  } else {
    PLIMSOLL_TRY(held.status());
    PLIMSOLL_TRY(EndInSums(account, *trade, priced, *held, fact));
  }
  return result(fact, false);
}

}  // namespace plimsoll
