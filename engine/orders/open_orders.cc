#include "plimsoll/engine/orders/open_orders.h"

#include <algorithm>

#include "plimsoll/engine/accounts/interventions.h"
#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {
namespace {

// Going back to the sums without orders costs about as much as pricing this many.
constexpr size_t kFewestToDrop = 8;

bool IsOverTheCounter(const FoundOrder& found) {
  return CashMarket::FormOf(found.order->placed.deal) != nullptr;
}

size_t CountCancelled(const InterventionFact& fact) {
  size_t count = 0;
  for (const Rebooking& rebooking : fact.accounts) count += rebooking.cancelled_orders.size();
  return count;
}

OrderStage StageOf(const OrderState& order) {
  if (order.open) return OrderStage::kOpen;
  if (!order.placed.decision.accepted) return OrderStage::kRefused;
  return order.filled >= order.resolved.notional ? OrderStage::kFilled : OrderStage::kCancelled;
}

void PostReserved(const AccountHandle& code, const FoundOrder& found, Direction direction) {
  const OrderState& order = *found.order;
  // Pricing cannot fail, since it succeeded on these terms when the order went on.
  const absl::StatusOr<PricedDeal> priced =
      code.At(found.node).Price(order.placed.deal, order.Terms(), HeldAs::kOrder);
  PLIMSOLL_CHECK(priced.ok());
  const absl::StatusOr<Item> reserved =
      priced->At(order.resolved.notional - order.filled, order.resolved.level, "");
  PLIMSOLL_CHECK(reserved.ok());
  code.portfolio().Post(*reserved, HeldAs::kOrder, direction);
}

}  // namespace

bool OrderFilter::Matches(const OrderState& order) const {
  if (!session.empty() && order.placed.session != session) return false;
  const Deal& deal = order.placed.deal;
  // An order may spell a commodity loosely, but not a future or an option.
  return instrument.empty() || deal.instrument == instrument ||
         (deal.product != Product::kListed && EqualsLoosely(deal.instrument, instrument));
}

absl::StatusOr<OrderFilter> FilterFor(const Market& market, const std::string& instrument,
                                      const std::string& session) {
  if (!session.empty()) PLIMSOLL_TRY(CheckId("session", session));
  if (instrument.empty() || market.listed().grid().Find(instrument) != nullptr)
    return OrderFilter{instrument, session};
  if (const absl::StatusOr<uint16_t> goods = market.commodity().Find("", instrument); goods.ok())
    return OrderFilter{market.data().commodities[*goods].name, session};
  return At("instrument", market.listed().grid().Require(instrument).status());
}

std::vector<FoundOrder> FindOpenOrders(const AccountHandle& account, const OrderFilter& filter) {
  const AccountTree& tree = account.tree();
  std::vector<FoundOrder> found;
  if (tree.open_orders() == 0) return found;
  for (const Node node : tree.AtOrBelow(account.node())) {
    const Ledger& ledger = tree.ledger(node);
    for (const OrderId& id : ledger.open_orders()) {
      const OrderState* order = ledger.Find(id);
      if (filter.Matches(*order)) found.push_back({node, order});
    }
  }
  return found;
}

void ReleaseCancelled(const AccountHandle& code, const std::vector<FoundOrder>& orders) {
  auto& exposure = std::get<CashMarket::Exposure>(code.portfolio().exposures());
  const auto count = static_cast<size_t>(std::ranges::count_if(orders, IsOverTheCounter));
  // If most of the orders go, it is quicker to drop them all and to put the rest back.
  const bool drops = count >= kFewestToDrop && count <= exposure.open_orders() &&
                     exposure.open_orders() < 2 * count;
  if (drops) {
    exposure.DropOrders();
    for (const FoundOrder& left : FindOpenOrders(code.At(kCodeNode), {})) {
      if (IsOverTheCounter(left)) PostReserved(code, left, Direction::kOn);
    }
  }
  for (const FoundOrder& found : orders) {
    if (!drops || !IsOverTheCounter(found)) PostReserved(code, found, Direction::kOff);
  }
}

absl::StatusOr<size_t> CancelMatching(const AccountHandle& account, const OrderFilter& filter,
                                      const MassCancellation& cancellation) {
  const std::vector<FoundOrder> orders = FindOpenOrders(account, filter);
  if (orders.empty() && cancellation.account.empty()) return 0;
  InterventionFact fact{cancellation};
  for (const auto& [node, order] : orders) {
    const AccountId& owner = account.tree().id(node);
    if (fact.accounts.empty() || fact.accounts.back().account != owner)
      fact.accounts.push_back({owner});
    fact.accounts.back().cancelled_orders.push_back(order->placed.id);
  }
  for (Rebooking& rebooking : fact.accounts) std::ranges::sort(rebooking.cancelled_orders);
  PLIMSOLL_TRY(account.Record(fact));
  ReleaseCancelled(account, orders);
  return orders.size();
}

absl::StatusOr<MassCancelResult> CancelOrders(const AccountHandle& account,
                                              const MassCancellation& cancellation) {
  PLIMSOLL_ASSIGN(const InterventionFact* before, FindRetry(account, cancellation));
  if (before != nullptr) return MassCancelResult{CountCancelled(*before), true};
  PLIMSOLL_ASSIGN(const OrderFilter filter,
                  FilterFor(account.market(), cancellation.instrument, cancellation.session));
  PLIMSOLL_ASSIGN(const size_t count, CancelMatching(account, filter, cancellation));
  return MassCancelResult{count};
}

OrderStatus StatusOf(const AccountHandle& account, const OrderState& order) {
  return {.code = account.tree().id(kCodeNode),
          .account = account.tree().id(account.node()),
          .id = order.placed.id,
          .stage = StageOf(order),
          .reason = order.placed.decision.reason,
          .deal = WithTerms(order.placed.deal, order.Terms()),
          .filled = order.filled,
          .open_notional = order.OpenNotional(),
          .good_until = order.resolved.good_until,
          .session = order.placed.session};
}

}  // namespace plimsoll
