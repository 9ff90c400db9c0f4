#include "plimsoll/engine/orders/orders.h"

#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/engine/orders/order_decider.h"

namespace plimsoll {
namespace {

absl::StatusOr<Date> LastDayOf(const When& good_until, const MarketData& market) {
  const Tenor* tenor = std::get_if<Tenor>(&good_until);
  if (tenor != nullptr && (!tenor->IsWithin200Years() || tenor->CountsBusinessDays()))
    return BadInput("good_until: a tenor must be in days, weeks, months or years, up to 200 years");
  const Date day = tenor != nullptr ? market.as_of + *tenor : std::get<Date>(good_until);
  if (!day.IsSupported()) return BadInput("good_until: is out of range");
  if (day >= market.as_of) return day;
  return BadInput("good_until: {} is before the market's date, {}", day.ToString(),
                  market.as_of.ToString());
}

}  // namespace

absl::StatusOr<Decision> CheckOrder(const AccountHandle& account, const Deal& deal,
                                    Figures figures) {
  OrderDecider decider(account, figures);
  PLIMSOLL_TRY(decider.DecideNew(deal));
  return decider.decision;
}

absl::StatusOr<Decision> PlaceOrder(const AccountHandle& account, const Order& order,
                                    Figures figures) {
  account.PrefetchIds(order.id);
  PLIMSOLL_TRY(CheckId("id", order.id.text()));
  if (const OrderState* before = account.ledger().Find(order.id)) {
    PLIMSOLL_TRY(CheckRetry(order.id.text(), FirstDifference(before->placed.deal, order.deal,
                                                             before->resolved.from_convention)));
    PLIMSOLL_TRY(CheckRetry(order.id.text(),
                            before->placed.good_until != order.good_until ? "good_until" : ""));
    return AsRetry(before->placed.decision);
  }
  if (!order.session.empty()) PLIMSOLL_TRY(CheckId("session", order.session));
  OrderDecider decider(account, figures);
  PLIMSOLL_TRY(decider.DecideNew(order.deal));
  if (order.good_until) {
    PLIMSOLL_ASSIGN(decider.resolved.good_until,
                    LastDayOf(*order.good_until, account.market().data()));
  }
  PLIMSOLL_TRY(account.Record(OrderFact{
      order.id, *decider.complete.deal, decider.resolved, decider.decision, decider.trade_out,
      order.good_until, order.session, order.ends_with_session && !order.session.empty()}));
  if (decider.decision.accepted) account.portfolio().Reserve(decider.item, account.workspace());
  return decider.decision;
}

absl::StatusOr<const OrderState*> FindOrder(const AccountHandle& account, const OrderId& id) {
  PLIMSOLL_TRY(CheckId("order_id", id.text()));
  if (const OrderState* order = account.ledger().Find(id)) {
    PrefetchBytes(order, sizeof(*order));
    return order;
  }
  return absl::NotFoundError(
      fmt::format("order_id: the account has no order {}", Quote(id.text())));
}

}  // namespace plimsoll
