#include "plimsoll/engine/markets/commodity/commodity_item.h"

#include <algorithm>
#include <cmath>

#include "plimsoll/engine/markets/common/amounts.h"

namespace plimsoll {

absl::StatusOr<CommodityItem> CommodityItem::Of(uint16_t commodity, const CommodityRanges& ranges,
                                                std::span<const Delivery> deliveries) {
  const auto widest = [](const Reach& reach) {
    return std::max(reach.down.back(), reach.up.back());
  };
  CommodityItem item{.commodity = commodity, .ranges = &ranges};
  double value = 0;
  double gross = 0;
  for (const Delivery& delivery : deliveries) {
    item.legs.at(item.leg_count++) = delivery;
    const double ticks = delivery.quantity.ToDouble() * kTicksPerUnit;
    const double gain = ticks * (ranges.ForwardPrice(delivery.days) - delivery.price.ToDouble());
    value += gain;
    gross += std::abs(gain) + (std::abs(ticks) * (widest(ranges.market_reach()) +
                                                  widest(ranges.InterestReach(delivery.days))));
  }
  // The comparison is negated so that a NaN fails too.
  if (!(gross <= static_cast<double>(kLargestGross))) return TooLarge();
  item.value = RoundTicks(value);
  item.gross = RoundTicks(gross);
  return item;
}

}  // namespace plimsoll
