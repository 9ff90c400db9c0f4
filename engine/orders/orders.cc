#include "plimsoll/engine/orders/orders.h"

#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/engine/orders/order_decider.h"

namespace plimsoll {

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
    return AsRetry(before->placed.decision);
  }
  OrderDecider decider(account, figures);
  PLIMSOLL_TRY(decider.DecideNew(order.deal));
  PLIMSOLL_TRY(account.Record(OrderFact{order.id, *decider.complete.deal, decider.resolved,
                                        decider.decision, decider.trade_out}));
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

absl::StatusOr<Item> ReservedBy(const AccountHandle& account, const OrderState& order) {
  PLIMSOLL_ASSIGN(const PricedDeal priced,
                  account.Price(order.placed.deal, order.Terms(), HeldAs::kOrder));
  return priced.At(order.OpenNotional(), order.resolved.level, "notional");
}

}  // namespace plimsoll
