#include "plimsoll/engine/orders/order_changes.h"

#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/engine/orders/order_decider.h"
#include "plimsoll/engine/orders/orders.h"

namespace plimsoll {
namespace {

std::string_view Difference(const Amendment& before, const Amendment& now) {
  if (before.order != now.order) return "order_id";
  if (before.notional != now.notional) return "notional";
  return before.price != now.price ? "price" : "";
}

absl::Status RecordAmendment(const AccountHandle& account, const Amendment& amendment,
                             const OrderDecider& decider) {
  return account.Record(OrderChangeFact{
      .change = amendment, .decision = decider.decision, .trade_out = decider.trade_out});
}

// Decides the amended terms, which are in `decider.resolved`. If they are accepted, they replace
// the order's old terms in the sums.
absl::Status AmendOpenOrder(const AccountHandle& account, const Amendment& amendment,
                            const OrderState& order, OrderDecider& decider) {
  const ResolvedTerms& amended = decider.resolved;
  const Deal& deal = order.placed.deal;
  if (amended.notional <= order.filled) {
    return absl::FailedPreconditionError(fmt::format(
        "notional: {} has already filled; cancel the order instead", order.filled.ToString()));
  }
  PLIMSOLL_ASSIGN(const PricedDeal priced, account.Price(deal, amended, HeldAs::kOrder));
  const bool only_shrinks =
      amended.level == order.resolved.level && amended.notional <= order.resolved.notional;
  if (!only_shrinks && decider.RefuseIfBarred(priced, deal, /*is_new=*/false))
    return RecordAmendment(account, amendment, decider);
  PLIMSOLL_ASSIGN(const Item reserved,
                  priced.At(order.OpenNotional(), order.resolved.level, "notional"));
  PLIMSOLL_ASSIGN(decider.item, account.ItemWithRoom(priced, amended.notional - order.filled,
                                                     amended.level, "notional", GrossOf(reserved)));

  Portfolio& portfolio = account.portfolio();
  const Standings with_old_order = decider.StandingsNow();
  portfolio.Post(reserved, HeldAs::kOrder, Direction::kOff);
  Standings standings = decider.StandingsNow();
  for (size_t level = 0; level < standings.size(); ++level) {
    std::optional<Standing>& standing = standings[level];
    if (standing) standing->before = with_old_order[level].value_or(Standing()).before;
  }
  decider.Decide(order.placed.id, standings, only_shrinks);
  absl::Status recorded = RecordAmendment(account, amendment, decider);
  if (recorded.ok() && decider.decision.accepted) {
    portfolio.Reserve(decider.item, account.workspace());
  } else {
    portfolio.Post(reserved, HeldAs::kOrder, Direction::kOn);
  }
  return recorded;
}

}  // namespace

absl::StatusOr<Decision> AmendOrder(const AccountHandle& account, const Amendment& amendment,
                                    Figures figures) {
  PLIMSOLL_TRY(CheckId("id", amendment.id.text()));
  if (!amendment.notional && !amendment.price)
    return BadInput("notional: an amendment needs a new notional, a new price or both");
  if (const auto* before = account.ledger().Recall<OrderChangeFact>(amendment.id)) {
    PLIMSOLL_TRY(CheckRetry(amendment.id.text(), Difference(before->change, amendment)));
    return AsRetry(before->decision);
  }
  PLIMSOLL_ASSIGN(const OrderState* order, FindOrder(account, amendment.order));
  const Deal& deal = order->placed.deal;
  OrderDecider decider(account, figures);
  decider.decision = {.reason = Reason::kOrderClosed, .market_version = account.market().version()};
  PLIMSOLL_ASSIGN(decider.resolved, AmendedTerms(FormOf(deal), deal, order->Terms(),
                                                 amendment.notional, amendment.price));
  PLIMSOLL_TRY(order->open ? AmendOpenOrder(account, amendment, *order, decider)
                           : RecordAmendment(account, amendment, decider));
  return decider.decision;
}

absl::StatusOr<CancelResult> CancelOrder(const AccountHandle& account,
                                         const Cancellation& cancellation) {
  account.PrefetchIds(cancellation.order, cancellation.id);
  account.portfolio().Prefetch();
  PLIMSOLL_TRY(CheckId("id", cancellation.id.text()));
  const Amendment change{cancellation.account, cancellation.id, cancellation.order};
  const uint64_t version = account.market().version();
  if (const auto* before = account.ledger().Recall<OrderChangeFact>(change.id)) {
    PLIMSOLL_TRY(CheckRetry(change.id.text(), Difference(before->change, change)));
    return CancelResult{before->cancelled_notional, account.CodeLimit(), true, version};
  }
  PLIMSOLL_ASSIGN(const OrderState* order, FindOrder(account, change.order));
  const Decimal open = order->OpenNotional();
  std::optional<Item> reserved;
  if (order->open) {
    PLIMSOLL_ASSIGN(reserved, ReservedBy(account, *order));
  }
  PLIMSOLL_TRY(account.Record(OrderChangeFact{.change = change, .cancelled_notional = open}));
  if (reserved) account.portfolio().Post(*reserved, HeldAs::kOrder, Direction::kOff);
  return CancelResult{open, account.CodeLimit(), false, version};
}

}  // namespace plimsoll
