#include "plimsoll/engine/markets/listed/price_limits.h"

#include "plimsoll/engine/markets/common/deal.h"

namespace plimsoll {

PriceLimits LimitsOf(const Future& future) {
  const Decimal opening = future.settlement_price;
  PriceLimits limits{opening, opening - future.limit, opening + future.limit};
  int raised = 0;
  int lowered = 0;
  for (const auto& [side, price] : future.widenings) {
    if (side == Bound::kUpper) {
      limits.upper = price;
      if (++raised >= 2) limits.settlement_price = price - future.limit;
    } else {
      limits.lower = price;
      if (++lowered >= 2) limits.settlement_price = price + future.limit;
    }
  }
  return limits;
}

Decimal LeastLimit(const Future& future) {
  // The limit L must satisfy 2L >= min_margin / 100 x |settlement price|, so it is rounded up.
  const Decimal times_200 = Multiply(future.min_margin, Abs(future.settlement_price));
  return Decimal::FromNanos(-DivideDown(-times_200.nanos(), 200));
}

absl::Status CheckFuture(const Future& future) {
  PLIMSOLL_TRY(CheckPriceOrQuantity("settlement_price", future.settlement_price));
  for (const auto& [field, value] : {std::pair{"limit", future.limit},
                                     {"tick", future.tick},
                                     {"tick_value", future.tick_value}}) {
    PLIMSOLL_TRY(CheckPositive(field, value));
    PLIMSOLL_TRY(CheckPriceOrQuantity(field, value));
  }
  for (const auto& [field, value] :
       {std::pair{"min_margin", future.min_margin}, {"fx_addon", future.fx_addon}}) {
    if (value < Decimal() || value > Decimal(1'000)) {
      return BadInput("{}: must be from 0 to 1000 percent, not {}", field, value.ToString());
    }
  }
  if (future.limit >= LeastLimit(future)) return absl::OkStatus();
  return BadInput(
      "limit: {} is below {}, the least that a min_margin of {}% allows at a price of {}",
      future.limit.ToString(), LeastLimit(future).ToString(), future.min_margin.ToString(),
      future.settlement_price.ToString());
}

absl::Status Widen(Future& future, Bound side, std::optional<Decimal> price) {
  const PriceLimits now = LimitsOf(future);
  const bool upper = side == Bound::kUpper;
  const Decimal half = Decimal::FromNanos((future.limit.nanos() + 1) / 2);
  const Decimal wanted = price.value_or(upper ? now.upper + half : now.lower - half);
  PLIMSOLL_TRY(CheckPriceOrQuantity("limit", wanted));
  if (upper ? wanted <= now.upper : wanted >= now.lower) {
    return absl::FailedPreconditionError(fmt::format(
        "limit: {} is not {} limit, which is {}", wanted.ToString(),
        upper ? "above the upper" : "below the lower", (upper ? now.upper : now.lower).ToString()));
  }
  future.widenings.push_back({side, wanted});
  return absl::OkStatus();
}

}  // namespace plimsoll
