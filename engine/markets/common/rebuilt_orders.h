#pragma once

#include <span>

#include "plimsoll/engine/markets/common/market_interface.h"

namespace plimsoll {

// Posts an item, unless that would take the sums past their largest amount.
template <typename Exposure, typename Item>
absl::Status PostIfRoom(Exposure& exposure, const Item& item, HeldAs held_as) {
  if (!exposure.HasRoomFor(item.gross)) return TooLarge();
  exposure.Post(item, held_as, Direction::kOn);
  return absl::OkStatus();
}

// Posts the open orders of a market whose sums are built afresh at each revaluation. An order that
// cannot stay open is cancelled, except in a restore, where it is a fault.
template <typename OneMarket>
void PostOpenOrders(const OneMarket& market, Occasion occasion,
                    std::span<const AccountHoldings> accounts, Workspace& workspace,
                    typename OneMarket::Exposure& exposure, RevaluationReport& report) {
  const auto post = [&](const Subaccount& subaccount,
                        const HeldDeal& order) -> absl::StatusOr<bool> {
    PLIMSOLL_ASSIGN(const auto priced, market.Price(*order.deal, subaccount, order.resolved,
                                                    HeldAs::kOrder, workspace));
    if (!StaysOpen(market.data(), order, priced, occasion)) return false;
    PLIMSOLL_ASSIGN(const auto item, priced.At(order.resolved.notional, order.resolved.level, ""));
    PLIMSOLL_TRY(PostIfRoom(exposure, item, HeldAs::kOrder));
    return true;
  };
  for (size_t node = 0; node < accounts.size(); ++node) {
    for (const HeldDeal& held : accounts[node].deals) {
      if (!held.is_order || OneMarket::FormOf(*held.deal) == nullptr) continue;
      const absl::StatusOr<bool> stays = post(accounts[node].subaccount, held);
      if (stays.value_or(false)) continue;
      if (occasion == Occasion::kRestore) {
        report.faults.Add(LabelOf(held), stays.status());
      } else {
        report.facts[node].cancelled_orders.emplace_back(*held.id);
      }
    }
  }
}

}  // namespace plimsoll
