// Amending and cancelling orders, and restricting a code.

#include <algorithm>

#include "plimsoll/engine/book/account.h"
#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {
namespace {

std::string_view Difference(const Amendment& before, const Amendment& now) {
  if (before.order != now.order) return "order_id";
  if (before.notional != now.notional) return "notional";
  return before.price != now.price ? "price" : "";
}

std::string_view Difference(const Restriction& before, const Restriction& now) {
  if (before.trading != now.trading) return "trading";
  return before.cancel_orders != now.cancel_orders ? "cancel_orders" : "";
}

}  // namespace

absl::StatusOr<const OrderState*> SettlementCode::FindOrder(Node node, const OrderId& id) const {
  PLIMSOLL_TRY(CheckId("order_id", id.text()));
  if (const OrderState* order = tree_.ledger(node).Find(id)) {
    PrefetchBytes(order, sizeof(*order));
    return order;
  }
  return absl::NotFoundError(
      fmt::format("order_id: the account has no order {}", Quote(id.text())));
}

absl::StatusOr<Item> SettlementCode::ReservedBy(Node node, const OrderState& order,
                                                Workspace& workspace) const {
  PLIMSOLL_ASSIGN(const PricedDeal priced,
                  Price(node, order.placed.deal, order.Terms(), workspace));
  return priced.At(order.OpenNotional(), order.resolved.level, "notional");
}

absl::Status SettlementCode::RecordAmendment(Node node, const Amendment& amendment,
                                             const Weighed& weighed) {
  return Record(
      node, OrderChangeFact{
                .change = amendment, .decision = weighed.decision, .trade_out = weighed.trade_out});
}

// `out.strike` is the amended one. If it is accepted, it is reserved in place of the order.
absl::Status SettlementCode::Amend(Node node, const Amendment& amendment, const OrderState& order,
                                   Figures figures, Workspace& workspace, Weighed& out) {
  const ResolvedTerms& resolved = out.resolved;
  if (resolved.notional <= order.filled) {
    return absl::FailedPreconditionError(fmt::format(
        "notional: {} has already filled; cancel the order instead", order.filled.ToString()));
  }
  PLIMSOLL_ASSIGN(const PricedDeal priced, Price(node, order.placed.deal, resolved, workspace));
  const bool only_shrinks =
      resolved.level == order.resolved.level && resolved.notional <= order.resolved.notional;
  if (!only_shrinks && Barred(priced.BarAt(market_->data(), order.placed.deal, resolved.level),
                              false, out.decision)) {
    return RecordAmendment(node, amendment, out);
  }
  PLIMSOLL_ASSIGN(const Item reserved,
                  priced.At(order.OpenNotional(), order.resolved.level, "notional"));
  PLIMSOLL_ASSIGN(out.item, Admit(priced, resolved.notional - order.filled, resolved.level,
                                  "notional", GrossOf(reserved)));

  const Standings with_it = StandingsOf(node, workspace);
  portfolio_.Post(reserved, HeldAs::kOrder, Direction::kOff);
  Standings standings = StandingsOf(node, workspace);
  for (size_t level = 0; level < standings.size(); ++level) {
    std::optional<Standing>& standing = standings[level];
    if (standing) standing->before = with_it[level].value_or(Standing()).before;
  }
  Weigh(node, order.placed.id, standings, only_shrinks, figures, workspace, out);
  absl::Status recorded = RecordAmendment(node, amendment, out);
  if (recorded.ok() && out.decision.accepted) {
    portfolio_.Reserve(out.item, workspace);
  } else {
    portfolio_.Post(reserved, HeldAs::kOrder, Direction::kOn);
  }
  return recorded;
}

absl::StatusOr<Decision> SettlementCode::AmendOrder(Node node, const Amendment& amendment,
                                                    Figures figures, Workspace& workspace) {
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
  PLIMSOLL_ASSIGN(weighed.resolved,
                  AmendedTerms(FormOf(order->placed.deal), order->placed.deal, order->Terms(),
                               amendment.notional, amendment.price));
  PLIMSOLL_TRY(order->open ? Amend(node, amendment, *order, figures, workspace, weighed)
                           : RecordAmendment(node, amendment, weighed));
  return weighed.decision;
}

absl::StatusOr<CancelResult> SettlementCode::CancelOrder(Node node,
                                                         const Cancellation& cancellation,
                                                         Workspace& workspace) {
  PrefetchIds(node, cancellation.order, cancellation.id);
  portfolio_.Prefetch();
  PLIMSOLL_TRY(CheckId("id", cancellation.id.text()));
  const Amendment change{cancellation.account, cancellation.id, cancellation.order};
  if (const OrderChangeFact* before = tree_.ledger(node).FindChange(change.id)) {
    PLIMSOLL_TRY(CheckRetry(change.id.text(), Difference(before->change, change)));
    return CancelResult{before->cancelled_notional, portfolio_.Limit(workspace), true,
                        market_->version()};
  }
  PLIMSOLL_ASSIGN(const OrderState* order, FindOrder(node, change.order));
  const Decimal open = order->OpenNotional();
  std::optional<Item> reserved;
  if (order->open) {
    PLIMSOLL_ASSIGN(reserved, ReservedBy(node, *order, workspace));
  }
  PLIMSOLL_TRY(Record(node, OrderChangeFact{.change = change, .cancelled_notional = open}));
  if (reserved) portfolio_.Post(*reserved, HeldAs::kOrder, Direction::kOff);
  return CancelResult{open, portfolio_.Limit(workspace), false, market_->version()};
}

absl::StatusOr<RestrictionResult> SettlementCode::Restrict(Node node,
                                                           const Restriction& restriction,
                                                           Workspace& workspace) {
  const auto result = [&](const RestrictionFact& fact, bool repeated) {
    return RestrictionResult{tree_.trading(), fact.cancelled.size(), portfolio_.Limit(workspace),
                             repeated, market_->version()};
  };
  PLIMSOLL_TRY(CheckNamesCode(node, "a restriction"));
  PLIMSOLL_TRY(CheckId("id", restriction.id.text()));
  if (restriction.trading ? NameOf(*restriction.trading).empty() : !restriction.cancel_orders) {
    return BadInput("trading: a restriction needs a known value of it, cancel_orders or both");
  }
  if (const RestrictionFact* before = tree_.ledger(node).FindRestriction(restriction.id)) {
    PLIMSOLL_TRY(CheckRetry(restriction.id.text(), Difference(before->restriction, restriction)));
    return result(*before, true);
  }
  RestrictionFact fact{restriction};
  // On a copy, since there is room to price only one order at a time.
  Portfolio after = portfolio_;
  for (Node below = 0; restriction.cancel_orders && below < tree_.size(); ++below) {
    const Ledger& ledger = tree_.ledger(below);
    for (const OrderId& id : ledger.open_orders()) {
      PLIMSOLL_ASSIGN(const Item reserved, ReservedBy(below, *ledger.Find(id), workspace));
      after.Post(reserved, HeldAs::kOrder, Direction::kOff);
      fact.cancelled.emplace_back(tree_.id(below), id);
    }
  }
  std::ranges::sort(fact.cancelled);
  PLIMSOLL_TRY(Record(node, fact));
  portfolio_ = std::move(after);
  return result(fact, false);
}

}  // namespace plimsoll
