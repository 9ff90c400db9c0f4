#include "plimsoll/engine/markets/common/net_position.h"

namespace plimsoll {

NetPosition NetPosition::After(Decimal traded, Decimal price) const {
  NetPosition next{quantity + traded, cost + Multiply(traded, price), average_price};
  const bool was_long = quantity > Decimal();
  if (next.quantity == Decimal()) {
    next.average_price = Decimal();
  } else if (quantity == Decimal() || (next.quantity > Decimal()) != was_long) {
    next.average_price = price;
  } else if ((traded > Decimal()) == was_long) {
    const double share = traded.ToDouble() / next.quantity.ToDouble();
    const double move = (price - average_price).ToDouble() * share;
    next.average_price = average_price + Decimal::FromDouble(move).value_or(Decimal());
  }
  return next;
}

NetPosition NetPosition::Plus(const NetPosition& other) const {
  NetPosition sum = After(other.quantity, other.average_price);
  sum.cost = cost + other.cost;
  return sum;
}

}  // namespace plimsoll
