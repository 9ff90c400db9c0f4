#pragma once

#include "plimsoll/engine/markets/common/amounts.h"
#include "plimsoll/engine/markets/common/holdings.h"
#include "plimsoll/engine/markets/listed/scenario_grid.h"
#include "plimsoll/engine/vector/ticks.h"

// What a listed deal or position adds to its section's sums. Working it out again gives the same
// bits, so it can be taken off exactly.
namespace plimsoll {

// A trade or an order. It points into the grid, which must outlive it.
struct ListedItem {
  // Gives OutOfRange if the item's gross would pass kLargestGross. A negative quantity sells.
  static absl::StatusOr<ListedItem> Of(Subaccount subaccount, const Contract& contract,
                                       Decimal quantity, Decimal price);

  Subaccount subaccount;
  const Contract* contract = nullptr;
  Decimal quantity;
  Decimal price;
  Ticks value = 0;       // This is quantity x (settlement price - price), in ticks.
  Ticks order_cash = 0;  // What it takes from `listed_cash` while it is an open order.
  Ticks gross = 0;
};

// What a position adds to its section, apart from its results on the grid.
struct PositionFigures {
  Ticks cash = 0;
  Ticks advantage = 0;  // With price advantage, this unpaid gain is added to every scenario.
  Ticks gross = 0;
  Ticks short_minimum = 0;
};

// Tells whether the position's figures stay within kLargestGross. Ask before calling FiguresOf.
bool FitsInTicks(const Contract& contract, const NetPosition& position);
PositionFigures FiguresOf(Subaccount subaccount, const Contract& contract,
                          const NetPosition& position);

// What a clearing at `price` would pay the position, in ticks.
double UnsettledTicks(const Contract& contract, const NetPosition& position, Decimal price);

// The price at which a clearing settles a position and carries it over. It is zero for a
// premium-style option, whose price is paid in full once, and which has no variation margin.
inline Decimal CarryingPrice(const Contract& contract) {
  return contract.kind == ContractKind::kPremiumOption && !contract.settled
             ? Decimal()
             : contract.prices.settlement_price;
}

}  // namespace plimsoll
