// Weighing and placing an order. Changes to one are in account_changes.cc.

#include <algorithm>

#include "plimsoll/engine/book/account.h"
#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {
namespace {

// One level's limit, from what it is without the order.
Money LimitAt(AccountLevel level, const Standing& standing, const LimitEffect& effect) {
  if (level == AccountLevel::kCode) return standing.without_it + effect.code;
  return standing.without_it + (level == AccountLevel::kBroker ? effect.broker : effect.section);
}

}  // namespace

Standings SettlementCode::StandingsOf(Node node, Workspace& workspace) {
  Standings standings;
  const Money code = portfolio_.Limit(workspace);
  standings[PlaceOf(AccountLevel::kCode)] = {
      .before = code,
      .without_it = code,
      .trade_out_only = tree_.trading() == Trading::kTradeOutOnly};
  if (node == kCodeNode) return standings;
  for (const AccountLevel level : {AccountLevel::kBroker, AccountLevel::kSection}) {
    const std::optional<Node> account = tree_.Above(node, level);
    if (!account) continue;
    if (const std::optional<Money>& allotment = tree_.terms(*account).allotment) {
      const Money limit = OwnLimit(*account, *allotment, View::kWithOrders);
      standings[PlaceOf(level)] = {limit, limit};
    }
  }
  return standings;
}

void SettlementCode::Weigh(Node node, const OrderId& amended, Standings& standings,
                           bool only_shrinks, Figures figures, Workspace& workspace,
                           Weighed& order) {
  const LimitEffect open = portfolio_.Try(order.item, HeldAs::kOrder, workspace);
  bool short_of_room = false;
  for (const AccountLevel level : kLevels) {
    std::optional<Standing>& standing = standings[PlaceOf(level)];
    if (!standing) continue;
    standing->after = LimitAt(level, *standing, open);
    if (standing->PassesAtOnce()) continue;
    short_of_room = true;
    standing->is_trade_out =
        !amended.empty() && tree_.ledger(node).trade_out_order(level) == amended;
    standing->other_trade_out_open =
        !standing->is_trade_out &&
        tree_.TradeOutAt(tree_.Above(node, level).value_or(kCodeNode)) != nullptr;
  }
  Waiver waiver = only_shrinks ? Waiver::kOnlyShrinks : Waiver::kNone;
  if (short_of_room && portfolio_.OnlyCloses(order.item)) {
    waiver = Waiver::kOnlyCloses;
  }

  std::optional<LimitEffect> filled;
  if (figures == Figures::kAll) filled = portfolio_.Try(order.item, HeldAs::kTrade, workspace);
  const Verdict verdict =
      Judge(standings, waiver, [&](AccountLevel level, const Standing& standing) {
        if (!filled) filled = portfolio_.Try(order.item, HeldAs::kTrade, workspace);
        return LimitAt(level, standing, *filled) - ToMoney(std::max<Ticks>(0, ValueOf(order.item)));
      });
  const Standing code = standings.front().value_or(Standing());
  order.trade_out = verdict.trade_out;
  order.decision = {.accepted = verdict.accepted,
                    .reason = verdict.reason,
                    .limit_after = code.after,
                    .reserved = code.before - code.after,
                    .market_version = market_->version()};
  if (figures == Figures::kAll && filled) {
    order.decision.limit_if_filled = code.without_it + filled->code;
    order.decision.standalone = std::max(Money(), -portfolio_.LimitAlone(order.item, workspace));
  }
}

bool SettlementCode::Barred(Bar bar, bool is_new, Decision& decision) const {
  Reason reason = Reason::kUnspecified;
  if (is_new && tree_.open_orders() >= setting_.max_open_orders) reason = Reason::kTooManyOrders;
  if (bar == Bar::kPastFlow) reason = Reason::kPastCashFlow;
  if (bar == Bar::kExpired) reason = Reason::kExpired;
  if (bar == Bar::kOutsidePriceLimits) reason = Reason::kOutsidePriceLimits;
  if (bar == Bar::kOutsideCorridor) reason = Reason::kOutsideCorridor;
  if (tree_.trading() == Trading::kSuspended) reason = Reason::kSuspended;
  if (reason == Reason::kUnspecified) return false;
  decision = {.reason = reason, .market_version = market_->version()};
  return true;
}

// What a check will read arrives while the order is validated and priced.
void SettlementCode::Prefetch(Node node, const Deal& deal) const {
  __builtin_prefetch(&tree_.terms(node));
  const Subaccount& subaccount = tree_.terms(node).subaccount;
  portfolio_.Prefetch(*market_, deal, subaccount);
  if (node != kCodeNode) __builtin_prefetch(&tree_.terms(subaccount.broker));
}

absl::Status SettlementCode::WeighNew(Node node, const Deal& deal, Figures figures,
                                      Workspace& workspace, Weighed& out) {
  Prefetch(node, deal);
  PLIMSOLL_ASSIGN(const PricedDeal priced,
                  PriceNew(node, deal, HeldAs::kOrder, workspace, out.resolved));
  if (Barred(priced.BarAt(market_->data(), deal, out.resolved.level), true, out.decision))
    return absl::OkStatus();
  PLIMSOLL_ASSIGN(out.item,
                  Admit(priced, out.resolved.notional, out.resolved.level, FormOf(deal).size.name));
  Standings standings = StandingsOf(node, workspace);
  Weigh(node, OrderId(), standings, false, figures, workspace, out);
  return absl::OkStatus();
}

absl::StatusOr<Decision> SettlementCode::CheckOrder(Node node, const Deal& deal, Figures figures,
                                                    Workspace& workspace) {
  Weighed weighed;
  PLIMSOLL_TRY(WeighNew(node, deal, figures, workspace, weighed));
  return weighed.decision;
}

absl::StatusOr<Decision> SettlementCode::PlaceOrder(Node node, const Order& order, Figures figures,
                                                    Workspace& workspace) {
  PrefetchIds(node, order.id);
  PLIMSOLL_TRY(CheckId("id", order.id.text()));
  if (const OrderState* before = tree_.ledger(node).Find(order.id)) {
    PLIMSOLL_TRY(CheckRetry(order.id.text(), FirstDifference(before->placed.deal, order.deal)));
    return Repeat(before->placed.decision);
  }
  Weighed weighed;
  PLIMSOLL_TRY(WeighNew(node, order.deal, figures, workspace, weighed));
  PLIMSOLL_TRY(Record(node, OrderFact{order.id, order.deal, weighed.resolved, weighed.decision,
                                      weighed.trade_out}));
  if (weighed.decision.accepted) portfolio_.Reserve(weighed.item, workspace);
  return weighed.decision;
}

}  // namespace plimsoll
