#pragma once

#include <array>
#include <span>

#include "plimsoll/engine/markets/commodity/commodity_ranges.h"
#include "plimsoll/engine/vector/ticks.h"

namespace plimsoll {

// A quantity of goods that is received in so many days, at a price. A negative quantity is given.
struct Delivery {
  int days = 0;
  Decimal quantity;
  Decimal price;
};

// A forward, a swap or a stock of goods. It points at its ranges, which must outlive it.
struct CommodityItem {
  // Takes one or two deliveries. It gives OutOfRange if the item's gross would pass kLargestGross.
  static absl::StatusOr<CommodityItem> Of(uint16_t commodity, const CommodityRanges& ranges,
                                          std::span<const Delivery> deliveries);

  std::span<const Delivery> deliveries() const { return std::span(legs).first(leg_count); }

  uint16_t commodity = 0;
  const CommodityRanges* ranges = nullptr;
  std::array<Delivery, 2> legs;
  size_t leg_count = 0;
  Ticks value = 0;
  Ticks gross = 0;  // No amount that it adds to any sum is larger than this.
};

}  // namespace plimsoll
