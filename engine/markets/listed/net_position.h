#pragma once

#include "plimsoll/engine/core/decimal.h"

namespace plimsoll {

// A section's holding of one listed instrument. A negative quantity is short.
struct NetPosition {
  // What a clearing carries over, settled at `price`.
  static NetPosition Carried(Decimal quantity, Decimal price) {
    return {quantity, Multiply(quantity, price), price};
  }

  NetPosition After(Decimal traded, Decimal price) const;

  Decimal quantity;
  Decimal cost;  // the sum of quantity x price that no clearing has settled
  // Trades that enlarge the position move it, those that shrink it do not, and crossing zero
  // restarts it. So it alone depends on the order of the trades.
  Decimal average_price;

  bool operator==(const NetPosition&) const = default;
};

}  // namespace plimsoll
