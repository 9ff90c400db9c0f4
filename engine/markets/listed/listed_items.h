#pragma once

#include "plimsoll/engine/markets/listed/net_position.h"
#include "plimsoll/engine/markets/listed/scenario_grid.h"
#include "plimsoll/engine/vector/ticks.h"

// What a listed deal or position adds to its section. Working one out again gives the same bits.
namespace plimsoll {

// Where a listed deal sits, by the places of accounts in their code. The code, at 0, and each
// broker stand for default sections of their own, and the code also for a default broker.
struct Subaccount {
  uint32_t section = 0;
  uint32_t broker = 0;
  bool price_advantage = false;
};

// A trade or an order. It points into the grid, which must outlive it.
struct ListedItem {
  // OutOfRange if it would pass the largest amount. A negative quantity sells.
  static absl::StatusOr<ListedItem> Of(Subaccount subaccount, const Contract& contract,
                                       Decimal quantity, Decimal price);

  Subaccount subaccount;
  const Contract* contract = nullptr;
  Decimal quantity;
  Decimal price;
  Ticks value = 0;       // quantity x (settlement price - price)
  Ticks order_cash = 0;  // what it takes from `listed_cash` while it is open
  Ticks gross = 0;
};

// A position's figures, other than its results.
struct PositionFigures {
  Ticks cash = 0;
  Ticks advantage = 0;  // added to every scenario
  Ticks gross = 0;
  Ticks short_minimum = 0;
};

// Whether its figures stay within the largest amount. Ask before FiguresOf.
bool FitsInTicks(const Contract& contract, const NetPosition& position);
PositionFigures FiguresOf(Subaccount subaccount, const Contract& contract,
                          const NetPosition& position);

// What a clearing at `price` would pay the position, in ticks.
double UnsettledTicks(const Contract& contract, const NetPosition& position, Decimal price);

// The price that a position is settled at and carried at. A premium is paid once and whole.
inline Decimal CarryingPrice(const Contract& contract) {
  return contract.kind == ContractKind::kPremiumOption && !contract.settled
             ? Decimal()
             : contract.prices.settlement_price;
}

}  // namespace plimsoll
