#include "plimsoll/engine/accounts/trades.h"

#include "plimsoll/engine/accounts/collateral.h"
#include "plimsoll/engine/accounts/limits.h"
#include "plimsoll/engine/accounts/reposting.h"
#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {
namespace {

std::string_view Difference(const TradeFact& before, const Trade& now) {
  if (!before.transferred_from.empty()) return "id";
  if (!before.order.empty()) return "order_id";
  return FirstDifference(before.deal, now.deal, before.resolved.from_convention);
}

std::string_view Difference(const Termination& before, const Termination& now) {
  if (before.trade != now.trade) return "trade_id";
  if (before.notional != now.notional) return "notional";
  return before.payment != now.payment ? "payment" : "";
}

// Ends a part of the trade, which takes its share of the variation margin with it.
absl::StatusOr<TradeEndFact> EndPart(const AccountHandle& account, const Termination& termination,
                                     const TradeState& trade, Decimal size) {
  const Deal& deal = trade.booked.deal;
  ResolvedTerms part = trade.Terms();
  ResolvedTerms rest = part;
  if (deal.margin || part.settled_margin) {
    const Decimal margin = VariationMarginOf(deal, part);
    PLIMSOLL_ASSIGN(const Decimal share,
                    ToCash(margin.ToDouble() * size.ToDouble() / part.notional.ToDouble()));
    part.settled_margin = share;
    rest.settled_margin = margin - share;
  }
  part.notional = size;
  rest.notional = rest.notional - size;
  PLIMSOLL_ASSIGN(const CashValue cash, CashOnEnding(account, deal, part, termination.payment));
  PLIMSOLL_ASSIGN(const Ticks npv, NpvOn(account, deal, rest, "notional"));
  TradeEndFact fact{termination, cash.currency, cash.amount, HouseAccount::kClearing,
                    RebookedTrade{termination.trade, rest, ToMoney(npv)}};
  PLIMSOLL_TRY(RecordAndRepost(account, fact, "payment"));
  return fact;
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

// `npv` is the trade's, which a faulty code may be unable to give, and which an agreed payment does
// not need.
absl::StatusOr<CashValue> CashFor(const Market& market, const Deal& deal,
                                  const ResolvedTerms& terms, std::optional<Decimal> payment,
                                  const absl::StatusOr<Ticks>& npv) {
  if (!payment) PLIMSOLL_TRY(At("payment: is needed, since the trade has no value", npv.status()));
  PLIMSOLL_ASSIGN(CashValue cash, ValueInCash(market, deal, payment ? 0 : *npv));
  cash.amount = payment.value_or(cash.amount) - VariationMarginOf(deal, terms);
  return cash;
}

absl::StatusOr<TradeEndFact> EndWhole(const AccountHandle& account, const Termination& termination,
                                      const TradeState& trade) {
  const Deal& deal = trade.booked.deal;
  const ResolvedTerms terms = trade.Terms();
  PLIMSOLL_ASSIGN(const PricedDeal priced, account.Price(deal, terms, HeldAs::kTrade));
  const absl::StatusOr<Item> held = priced.At(terms.notional, terms.level, "trade_id");
  PLIMSOLL_ASSIGN(const CashValue cash,
                  CashFor(account.market(), deal, terms, termination.payment,
                          held.ok() ? absl::StatusOr<Ticks>(NpvOf(*held)) : held.status()));
  TradeEndFact fact{termination, cash.currency, cash.amount, HouseAccount::kClearing};
  if (account.tree().faulty()) {
    PLIMSOLL_TRY(account.Record(fact));
  } else {
    PLIMSOLL_TRY(held.status());
    PLIMSOLL_TRY(EndInSums(account, trade, priced, *held, fact));
  }
  return fact;
}

}  // namespace

absl::StatusOr<const TradeState*> FindTrade(const Ledger& ledger, const TradeId& id) {
  PLIMSOLL_TRY(CheckId("trade_id", id.text()));
  if (const TradeState* trade = ledger.Find(id)) return trade;
  return absl::NotFoundError("trade_id: the account has no trade " + Quote(id.text()));
}

absl::StatusOr<const TradeState*> FindHeld(const Ledger& ledger, const TradeId& id) {
  PLIMSOLL_ASSIGN(const TradeState* trade, FindTrade(ledger, id));
  if (trade->held) return trade;
  const char* or_netted =
      FormOf(trade->booked.deal).nets_into_position ? ", or a clearing has netted it" : "";
  return absl::FailedPreconditionError(
      fmt::format("trade_id: {} has ended already{}", Quote(id.text()), or_netted));
}

absl::StatusOr<Ticks> NpvOn(const AccountHandle& account, const Deal& deal,
                            const ResolvedTerms& terms, std::string_view field) {
  PLIMSOLL_ASSIGN(const PricedDeal priced, account.Price(deal, terms, HeldAs::kTrade));
  PLIMSOLL_ASSIGN(const Item item, priced.At(terms.notional, terms.level, field));
  return NpvOf(item);
}

absl::StatusOr<CashValue> CashOnEnding(const AccountHandle& account, const Deal& deal,
                                       const ResolvedTerms& terms, std::optional<Decimal> payment) {
  return CashFor(account.market(), deal, terms, payment,
                 payment ? 0 : NpvOn(account, deal, terms, "notional"));
}

BookedTrade RetryOf(const TradeState& trade) {
  if (trade.held) return {trade.npv, true, {}, trade.booked.flag};
  const char* warning =
      FormOf(trade.booked.deal).nets_into_position
          ? "the trade has ended, or a clearing has netted it; it is not booked again"
          : "the trade has ended, and is not booked again";
  return {trade.npv, true, {.ended = true, .warning = warning}, trade.booked.flag};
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
                     booked->repeated, account.market().version(), booked->note,
                     booked->flag};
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
  const Decimal whole = trade->resolved.notional;
  const Decimal size = termination.notional.value_or(whole);
  if (termination.notional) PLIMSOLL_TRY(CheckPositive("notional", size));
  if (size > whole)
    return absl::FailedPreconditionError("notional: is more than the trade's, " + whole.ToString());
  PLIMSOLL_ASSIGN(const TradeEndFact fact, size < whole
                                               ? EndPart(account, termination, *trade, size)
                                               : EndWhole(account, termination, *trade));
  return result(fact, false);
}

}  // namespace plimsoll
