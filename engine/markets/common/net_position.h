#pragma once

#include <map>
#include <string>

#include "plimsoll/engine/core/decimal.h"

namespace plimsoll {

// An account's net holding of one instrument. A negative quantity is short.
struct NetPosition {
  // The position that a clearing carries over to the next day, after settling it at `price`.
  static NetPosition Carried(Decimal quantity, Decimal price) {
    return {quantity, Multiply(quantity, price), price};
  }

  // The position after one more trade. `traded` is negative for a sale.
  NetPosition After(Decimal traded, Decimal price) const;
  // This position together with another in the same instrument.
  NetPosition Plus(const NetPosition& other) const;
  NetPosition operator-() const { return {-quantity, -cost, average_price}; }

  Decimal quantity;
  Decimal cost;  // The sum of quantity x price over the carried position and the trades since.
  // Trades that enlarge the position move this price, trades that shrink it do not, and a trade
  // that crosses zero restarts it. It is the only figure that depends on the order of the trades.
  Decimal average_price;

  bool operator==(const NetPosition&) const = default;
};

// Positions by the name of their instrument.
using NetPositions = std::map<std::string, NetPosition>;

}  // namespace plimsoll
