#include "plimsoll/engine/accounts/positions.h"

#include <algorithm>

namespace plimsoll {

Positions PositionsOf(const AccountHandle& account) {
  Positions positions{.market_version = account.market().version()};
  account.ledger().AddTo(positions);
  // A change of market revalues a net position, and not the trades in it, so they are valued here.
  for (Positions::HeldTrade& trade : positions.trades) {
    if (!FormOf(trade.deal).nets_into_position) continue;
    const ResolvedTerms& resolved = account.ledger().Find(trade.id)->resolved;
    const absl::StatusOr<PricedDeal> priced = account.Price(trade.deal, resolved, HeldAs::kTrade);
    const absl::StatusOr<Item> item =
        priced.ok() ? priced->At(resolved.notional, resolved.level, "") : priced.status();
    if (item.ok()) trade.value = ToMoney(NpvOf(*item));
  }

  const AccountTree& tree = account.tree();
  for (const Node below : tree.AtOrBelow(account.node())) {
    for (const auto& [instrument, net] : tree.ledger(below).CurrentPositions()) {
      if (net.quantity == Decimal()) continue;
      positions.listed.push_back({tree.id(below), instrument, net.quantity, net.average_price});
    }
  }
  return positions;
}

void Sort(Positions& positions) {
  std::ranges::sort(positions.trades, {}, &Positions::HeldTrade::id);
  std::ranges::sort(positions.orders, {}, &Positions::OpenOrder::id);
  std::ranges::stable_sort(positions.listed, {}, &Positions::Listed::account);
}

}  // namespace plimsoll
