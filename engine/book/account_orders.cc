// An order's life.

#include <algorithm>

#include "plimsoll/engine/book/account.h"
#include "plimsoll/engine/book/id_rules.h"

namespace plimsoll {
namespace {

std::string_view Difference(const Amendment& before, const Amendment& now) {
  if (before.order != now.order) return "order_id";
  if (before.notional != now.notional) return "notional";
  return before.price != now.price ? "price" : "";
}

Decision Repeat(Decision decision) {
  decision.repeated = true;
  return decision;
}

// One level's limit, from what it is without the order.
Money LimitAt(AccountLevel level, const Standing& standing, const LimitAfter& tried) {
  if (level == AccountLevel::kCode) return tried.limit;
  return standing.without_it +
         ToMoney(level == AccountLevel::kBroker ? tried.effect.broker : tried.effect.section);
}

}  // namespace

Standings Account::StandingsOf(Node node, Workspace& workspace) {
  Standings standings;
  const Money code = portfolio_.Limit(workspace);
  standings[PlaceOf(AccountLevel::kCode)] = {code, code};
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

void Account::Weigh(Node node, const OrderId& amended, Standings& standings, bool only_shrinks,
                    Figures figures, Workspace& workspace, Weighed& order) {
  const LimitAfter open = portfolio_.TryOrder(order.item, workspace, order.evaluation);
  bool short_of_room = false;
  for (const AccountLevel level : kLevels) {
    std::optional<Standing>& standing = standings[PlaceOf(level)];
    if (!standing) continue;
    standing->after = LimitAt(level, *standing, open);
    if (standing->after >= Money()) continue;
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

bool Account::Barred(Bar bar, Decision& decision) const {
  if (bar == Bar::kNone) return false;
  decision = {.reason = Reason::kPastCashFlow, .market_version = market_->version()};
  if (bar == Bar::kOutsidePriceLimits) decision.reason = Reason::kOutsidePriceLimits;
  if (bar == Bar::kOutsideCorridor) decision.reason = Reason::kOutsideCorridor;
  return true;
}

// What a check will read arrives while the order is validated and priced.
void Account::Prefetch(Node node, const Deal& deal) const {
  __builtin_prefetch(&tree_.terms(node));
  if (IsOverTheCounter(deal)) portfolio_.over_the_counter().Prefetch();
  if (!IsListed(deal)) return;
  if (const Contract* contract = market_->grid().Find(deal.instrument)) {
    const Seat seat = tree_.terms(node).seat;
    __builtin_prefetch(&tree_.terms(seat.broker));
    portfolio_.exchange().listed.Prefetch(seat, *contract);
  }
}

absl::Status Account::WeighNew(Node node, const Deal& deal, Figures figures, Workspace& workspace,
                               Weighed& out) {
  Prefetch(node, deal);
  PLIMSOLL_ASSIGN(const Tradable tradable, PriceNew(node, deal, workspace, out.strike));
  if (Barred(tradable.BarAt(out.strike.level), out.decision)) return absl::OkStatus();
  PLIMSOLL_ASSIGN(out.item,
                  Admit(tradable, out.strike.notional, out.strike.level, SizeField(deal)));
  Standings standings = StandingsOf(node, workspace);
  Weigh(node, OrderId(), standings, false, figures, workspace, out);
  return absl::OkStatus();
}

absl::StatusOr<Decision> Account::CheckOrder(Node node, const Deal& deal, Figures figures,
                                             Workspace& workspace) {
  Weighed weighed;
  PLIMSOLL_TRY(WeighNew(node, deal, figures, workspace, weighed));
  return weighed.decision;
}

absl::StatusOr<Decision> Account::PlaceOrder(Node node, const Order& order, Figures figures,
                                             Workspace& workspace) {
  PLIMSOLL_TRY(CheckId("id", order.id.text()));
  if (const OrderState* before = tree_.ledger(node).Find(order.id)) {
    PLIMSOLL_TRY(CheckRetry(order.id.text(), FirstDifference(before->placed.deal, order.deal)));
    return Repeat(before->placed.decision);
  }
  Weighed weighed;
  PLIMSOLL_TRY(WeighNew(node, order.deal, figures, workspace, weighed));
  if (weighed.decision.accepted) portfolio_.Reserve(weighed.item, weighed.evaluation);
  tree_.Apply(node,
              OrderFact{order.id, order.deal, weighed.strike, weighed.decision, weighed.trade_out});
  return weighed.decision;
}

absl::StatusOr<const OrderState*> Account::FindOrder(Node node, const OrderId& id) const {
  PLIMSOLL_TRY(CheckId("order_id", id.text()));
  if (const OrderState* order = tree_.ledger(node).Find(id)) return order;
  return absl::NotFoundError(
      fmt::format("order_id: the account has no order {}", Quote(id.text())));
}

// `out.strike` is the amended one. If it is accepted, it is reserved in place of the order.
absl::Status Account::WeighAmended(Node node, const OrderState& order, Figures figures,
                                   Workspace& workspace, Weighed& out) {
  const Strike& strike = out.strike;
  if (strike.notional <= order.filled) {
    return absl::FailedPreconditionError(fmt::format(
        "notional: {} has already filled; cancel the order instead", order.filled.ToString()));
  }
  PLIMSOLL_ASSIGN(const Tradable tradable, Price(node, order.placed.deal, strike, workspace));
  const bool only_shrinks =
      strike.level == order.strike.level && strike.notional <= order.strike.notional;
  if (!only_shrinks && Barred(tradable.BarAt(strike.level), out.decision)) return absl::OkStatus();
  PLIMSOLL_ASSIGN(const Item reserved,
                  tradable.At(order.OpenNotional(), order.strike.level, "notional"));
  PLIMSOLL_ASSIGN(out.item, Admit(tradable, strike.notional - order.filled, strike.level,
                                  "notional", GrossOf(reserved)));

  const Standings with_it = StandingsOf(node, workspace);
  portfolio_.Post(reserved, Holding::kOrder, Direction::kOff);
  Standings standings = StandingsOf(node, workspace);
  for (size_t level = 0; level < standings.size(); ++level) {
    std::optional<Standing>& standing = standings[level];
    if (standing) standing->before = with_it[level].value_or(Standing()).before;
  }
  Weigh(node, order.placed.id, standings, only_shrinks, figures, workspace, out);
  if (out.decision.accepted) {
    portfolio_.Reserve(out.item, out.evaluation);
  } else {
    portfolio_.Post(reserved, Holding::kOrder, Direction::kOn);
  }
  return absl::OkStatus();
}

absl::StatusOr<Decision> Account::AmendOrder(Node node, const Amendment& amendment, Figures figures,
                                             Workspace& workspace) {
  PLIMSOLL_TRY(CheckId("id", amendment.id.text()));
  if (!amendment.notional && !amendment.price) {
    return BadInput("notional: an amendment needs a new notional, a new price or both");
  }
  if (const OrderChangeFact* before = tree_.ledger(node).FindChange(amendment.id)) {
    PLIMSOLL_TRY(CheckRetry(amendment.id.text(), Difference(before->change, amendment)));
    return Repeat(before->decision);
  }
  PLIMSOLL_ASSIGN(const OrderState* order, FindOrder(node, amendment.order));
  Weighed weighed{
      .decision = {.reason = Reason::kOrderClosed, .market_version = market_->version()}};
  PLIMSOLL_ASSIGN(weighed.strike,
                  Restrike(order->placed.deal, order->strike, amendment.notional, amendment.price));
  if (order->open) PLIMSOLL_TRY(WeighAmended(node, *order, figures, workspace, weighed));
  tree_.Apply(
      node, OrderChangeFact{
                .change = amendment, .decision = weighed.decision, .trade_out = weighed.trade_out});
  return weighed.decision;
}

absl::StatusOr<CancelResult> Account::CancelOrder(Node node, const Cancellation& cancellation,
                                                  Workspace& workspace) {
  PLIMSOLL_TRY(CheckId("id", cancellation.id.text()));
  const Amendment change{cancellation.account, cancellation.id, cancellation.order};
  if (const OrderChangeFact* before = tree_.ledger(node).FindChange(change.id)) {
    PLIMSOLL_TRY(CheckRetry(change.id.text(), Difference(before->change, change)));
    return CancelResult{before->cancelled_notional, portfolio_.Limit(workspace), true,
                        market_->version()};
  }
  PLIMSOLL_ASSIGN(const OrderState* order, FindOrder(node, change.order));
  const Decimal open = order->OpenNotional();
  if (order->open) {
    PLIMSOLL_ASSIGN(const Tradable tradable,
                    Price(node, order->placed.deal, order->strike, workspace));
    PLIMSOLL_ASSIGN(const Item reserved, tradable.At(open, order->strike.level, "notional"));
    portfolio_.Post(reserved, Holding::kOrder, Direction::kOff);
  }
  tree_.Apply(node, OrderChangeFact{.change = change, .cancelled_notional = open});
  return CancelResult{open, portfolio_.Limit(workspace), false, market_->version()};
}

}  // namespace plimsoll
