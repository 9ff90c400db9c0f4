// Weighing and placing an order. Changes to one are in account_changes.cc.

#include <algorithm>

#include "plimsoll/engine/book/account.h"
#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {
namespace {

// One level's limit, from what it is without the order.
Money LimitAt(AccountLevel level, const Standing& standing, const LimitAfter& tried) {
  if (level == AccountLevel::kCode) return tried.limit;
  return standing.without_it +
         ToMoney(level == AccountLevel::kBroker ? tried.effect.broker : tried.effect.section);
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
      const Money limit = *allotment + ToMoney(ListedFigures(*account, View::kWithOrders).Net());
      standings[PlaceOf(level)] = {limit, limit};
    }
  }
  return standings;
}

void SettlementCode::Weigh(Node node, const OrderId& amended, Standings& standings,
                           bool only_shrinks, Figures figures, Workspace& workspace,
                           Weighed& order) {
  const LimitAfter open = portfolio_.TryOrder(order.item, workspace);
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
  const auto* listed = std::get_if<ListedItem>(&order.item);
  if (short_of_room && listed != nullptr && portfolio_.exchange().listed.OnlyCloses(*listed)) {
    waiver = Waiver::kOnlyCloses;
  }

  std::optional<LimitAfter> filled;
  if (figures == Figures::kAll) filled = portfolio_.TryTrade(order.item, workspace);
  const Verdict verdict =
      Judge(standings, waiver, [&](AccountLevel level, const Standing& standing) {
        if (!filled) filled = portfolio_.TryTrade(order.item, workspace);
        return LimitAt(level, standing, *filled) - ToMoney(std::max<Ticks>(0, ValueOf(order.item)));
      });
  order.trade_out = verdict.trade_out;
  order.decision = {.accepted = verdict.accepted,
                    .reason = verdict.reason,
                    .limit_after = open.limit,
                    .reserved = standings.front().value_or(Standing()).before - open.limit,
                    .market_version = market_->version()};
  if (figures == Figures::kAll && filled) {
    order.decision.limit_if_filled = filled->limit;
    order.decision.standalone =
        std::max(Money(), -portfolio_.Alone(*market_, order.item, workspace));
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
  if (IsOverTheCounter(deal)) portfolio_.over_the_counter().Prefetch();
  if (!IsListed(deal)) return;
  if (const Contract* contract = market_->grid().Find(deal.instrument)) {
    const Subaccount subaccount = tree_.terms(node).subaccount;
    __builtin_prefetch(&tree_.terms(subaccount.broker));
    portfolio_.exchange().listed.Prefetch(subaccount, *contract);
  }
}

absl::Status SettlementCode::WeighNew(Node node, const Deal& deal, Figures figures,
                                      Workspace& workspace, Weighed& out) {
  Prefetch(node, deal);
  PLIMSOLL_ASSIGN(const Tradable tradable,
                  PriceNew(node, deal, DealRole::kOrder, workspace, out.resolved));
  if (Barred(tradable.BarAt(market_->data(), deal, out.resolved.level), true, out.decision))
    return absl::OkStatus();
  PLIMSOLL_ASSIGN(out.item,
                  Admit(tradable, out.resolved.notional, out.resolved.level, SizeField(deal)));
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
