#include "plimsoll/engine/orders/fills.h"

#include <algorithm>

#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/engine/orders/orders.h"

namespace plimsoll {
namespace {

std::string_view Difference(const TradeFact& before, const Fill& now) {
  if (before.order != now.order) return "order_id";
  if (before.resolved.notional != now.notional) return "notional";
  return before.fill_price != now.price ? "price" : "";
}

std::optional<FillFlag> FlagOf(const OrderState& order, Decimal size) {
  if (!order.placed.decision.accepted) return FillFlag::kOrderRefused;
  if (order.filled + size > order.resolved.notional) return FillFlag::kOverfilled;
  return order.open ? std::nullopt : std::optional(FillFlag::kOrderCancelled);
}

}  // namespace

absl::StatusOr<BookedTrade> FillOrder(const AccountHandle& account, const Fill& fill) {
  Portfolio& portfolio = account.portfolio();
  account.PrefetchIds(fill.order, fill.id);
  portfolio.Prefetch();
  PLIMSOLL_TRY(CheckId("id", fill.id.text()));
  if (const TradeState* before = account.ledger().Find(fill.id)) {
    PLIMSOLL_TRY(CheckRetry(fill.id.text(), Difference(before->booked, fill)));
    return RetryOf(*before);
  }
  PLIMSOLL_ASSIGN(const OrderState* order, FindOrder(account, fill.order));
  const Deal& deal = order->placed.deal;
  PLIMSOLL_TRY(CheckFill(account.market(), deal, order->resolved));
  // The order's terms say which flows were owed when it was accepted, so a late fill owes them all.
  PLIMSOLL_ASSIGN(ResolvedTerms resolved,
                  AmendedTerms(FormOf(deal), deal, order->Terms(), fill.notional, fill.price));
  resolved.good_until.reset();
  PLIMSOLL_ASSIGN(const PricedDeal as_order, account.Price(deal, resolved, HeldAs::kOrder));

  const Decimal open = order->OpenNotional();
  const Decimal left = std::max(open - fill.notional, Decimal());
  PLIMSOLL_ASSIGN(const Item reserved, as_order.At(open, order->resolved.level, "notional"));
  PLIMSOLL_ASSIGN(const Item rest, as_order.At(left, order->resolved.level, "notional"));
  PLIMSOLL_ASSIGN(const PricedDeal priced, account.Price(deal, resolved, HeldAs::kTrade));
  PLIMSOLL_ASSIGN(const Item traded,
                  account.ItemWithRoom(priced, resolved.notional, resolved.level, "notional",
                                       GrossOf(reserved) - GrossOf(rest)));
  const Money npv = ToMoney(NpvOf(traded));
  const std::optional<FillFlag> flag = FlagOf(*order, fill.notional);
  PLIMSOLL_TRY(
      account.Record(TradeFact{fill.id, deal, resolved, npv, fill.order, fill.price, flag}));
  if (open > Decimal()) portfolio.Post(reserved, HeldAs::kOrder, Direction::kOff);
  if (left > Decimal()) portfolio.Post(rest, HeldAs::kOrder, Direction::kOn);
  if (!account.tree().faulty()) portfolio.Post(traded, HeldAs::kTrade, Direction::kOn);
  return BookedTrade{.value = npv, .flag = flag};
}

}  // namespace plimsoll
