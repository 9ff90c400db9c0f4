#include "plimsoll/engine/orders/order_decider.h"

#include <algorithm>

#include "plimsoll/engine/accounts/limits.h"

namespace plimsoll {
namespace {

Money LimitWith(const LimitEffect& effect, AccountLevel level, const Standing& standing) {
  if (level == AccountLevel::kCode) return standing.without_it + effect.code;
  return standing.without_it + (level == AccountLevel::kBroker ? effect.broker : effect.section);
}

}  // namespace

absl::Status OrderDecider::DecideNew(const Deal& given) {
  // These prefetches let the check's memory arrive while the order is validated and priced.
  const AccountTree& tree = account_.tree();
  const AccountTree::Terms& terms = tree.terms(account_.node());
  __builtin_prefetch(&terms);
  account_.portfolio().Prefetch(account_.market(), given, terms.subaccount);
  if (account_.node() != kCodeNode) __builtin_prefetch(&tree.terms(terms.subaccount.broker));

  PLIMSOLL_ASSIGN(complete, Complete(account_.market(), given, account_.workspace()));
  const Deal& deal = *complete.deal;
  PLIMSOLL_ASSIGN(const PricedDeal priced, account_.PriceNew(complete, HeldAs::kOrder, resolved));
  if (RefuseIfBarred(priced, deal, /*is_new=*/true)) return absl::OkStatus();
  PLIMSOLL_ASSIGN(item, account_.ItemWithRoom(priced, resolved.notional, resolved.level,
                                              FormOf(deal).size.name));
  Standings standings = StandingsNow();
  Decide(OrderId(), standings, /*only_shrinks=*/false);
  return absl::OkStatus();
}

bool OrderDecider::RefuseIfBarred(const PricedDeal& priced, const Deal& deal, bool is_new) {
  const Market& market = account_.market();
  Bar bar = priced.BarAt(market.data(), deal, resolved.level);
  if (bar == Bar::kNone) bar = priced.BarOfControls(market, deal, resolved);
  const AccountTree& tree = account_.tree();
  // Where several reasons hold, the last one here is given.
  Reason reason = Reason::kUnspecified;
  if (is_new && tree.open_orders() >= account_.code().setting().max_open_orders)
    reason = Reason::kTooManyOrders;
  if (bar == Bar::kPastFlow) reason = Reason::kPastCashFlow;
  if (bar == Bar::kExpired) reason = Reason::kExpired;
  if (bar == Bar::kOutsidePriceLimits) reason = Reason::kOutsidePriceLimits;
  if (bar == Bar::kOutsideCorridor) reason = Reason::kOutsideCorridor;
  if (bar == Bar::kOutsidePriceBand) reason = Reason::kOutsidePriceBand;
  if (bar == Bar::kTooLarge) reason = Reason::kOrderTooLarge;
  if (bar == Bar::kOffTick) reason = Reason::kOffTick;
  if (tree.TradingOf(account_.node()) == Trading::kSuspended) reason = Reason::kSuspended;
  if (tree.terms(account_.node()).closed) reason = Reason::kUnknownAccount;
  if (reason == Reason::kUnspecified) return false;
  decision = {.reason = reason, .market_version = account_.market().version()};
  return true;
}

Standings OrderDecider::StandingsNow() const {
  const AccountTree& tree = account_.tree();
  Standings standings;
  const Money code = account_.CodeLimit();
  standings[IndexOf(AccountLevel::kCode)] = {
      .before = code,
      .without_it = code,
      .trade_out_only = tree.trading() == Trading::kTradeOutOnly};
  if (account_.node() == kCodeNode) return standings;
  const CodeLimits limits(account_);
  for (const AccountLevel level : {AccountLevel::kBroker, AccountLevel::kSection}) {
    const std::optional<Node> above = tree.Above(account_.node(), level);
    if (!above) continue;
    // With no allotment, trading out means lowering the account's own margin.
    const bool trade_out_only = tree.terms(*above).restriction == Trading::kTradeOutOnly;
    std::optional<Money> limit = limits.OwnLimit(*above, View::kWithOrders);
    if (!limit && trade_out_only)
      limit = account_.portfolio().LimitBelow(level, *above, View::kWithOrders);
    if (limit) {
      standings[IndexOf(level)] = {
          .before = *limit, .without_it = *limit, .trade_out_only = trade_out_only};
    }
  }
  return standings;
}

void OrderDecider::Decide(const OrderId& amended, Standings& standings, bool only_shrinks) {
  const AccountTree& tree = account_.tree();
  Portfolio& portfolio = account_.portfolio();
  Workspace& workspace = account_.workspace();
  const LimitEffect open = portfolio.Try(item, HeldAs::kOrder, workspace);
  bool short_of_limit = false;
  for (const AccountLevel level : kLevels) {
    std::optional<Standing>& standing = standings[IndexOf(level)];
    if (!standing) continue;
    standing->after = LimitWith(open, level, *standing);
    if (standing->PassesAtOnce()) continue;
    short_of_limit = true;
    standing->is_trade_out =
        !amended.empty() && account_.ledger().trade_out_order(level) == amended;
    standing->other_trade_out_open =
        !standing->is_trade_out &&
        tree.TradeOutAt(tree.Above(account_.node(), level).value_or(kCodeNode)) != nullptr;
  }
  Waiver waiver = only_shrinks ? Waiver::kOnlyShrinks : Waiver::kNone;
  if (short_of_limit && portfolio.OnlyCloses(item)) waiver = Waiver::kOnlyCloses;

  // Trying the order as a trade doubles the work, so only a figure or a rule that needs it does so.
  std::optional<LimitEffect> filled;
  if (figures_ == Figures::kAll) filled = portfolio.Try(item, HeldAs::kTrade, workspace);
  const Verdict verdict =
      Judge(standings, waiver, [&](AccountLevel level, const Standing& standing) {
        if (!filled) filled = portfolio.Try(item, HeldAs::kTrade, workspace);
        return LimitWith(*filled, level, standing) - ToMoney(std::max<Ticks>(0, ValueOf(item)));
      });

  const Standing code = standings.front().value_or(Standing());
  trade_out = verdict.trade_out;
  decision = {.accepted = verdict.accepted,
              .reason = verdict.reason,
              .limit_after = code.after,
              .reserved = code.before - code.after,
              .market_version = account_.market().version()};
  if (figures_ == Figures::kAll && filled) {
    decision.limit_if_filled = code.without_it + filled->code;
    decision.standalone = std::max(Money(), -portfolio.LimitAlone(item, workspace));
  }
}

}  // namespace plimsoll
