#pragma once

#include <optional>
#include <string>

#include "plimsoll/engine/markets/commodity/commodity_item.h"
#include "plimsoll/engine/markets/common/order_bar.h"
#include "plimsoll/engine/markets/common/resolved_terms.h"

namespace plimsoll {

// A forward, a swap or a stock of one commodity, at any quantity and price. A forward has one
// delivery. A swap has two, until its near one is made. The ranges must outlive it.
// market_interface.h describes the calls that have no comment here.
class CommodityDeal {
 public:
  static absl::StatusOr<CommodityDeal> Of(uint16_t commodity, const CommodityRanges& ranges,
                                          const Deal& deal, const ResolvedTerms& resolved,
                                          Date as_of);
  // Goods held as collateral count as a forward that is delivered today at a price of zero.
  static CommodityDeal OfStock(uint16_t commodity, const CommodityRanges& ranges) {
    return {commodity, ranges, /*buys=*/true};
  }

  absl::StatusOr<CommodityItem> At(Decimal quantity, Decimal price, std::string_view field) const;
  Bar BarAt(const MarketData& market, const Deal& deal, Decimal price) const;
  FlowDates flow_dates() const { return dates_; }
  std::string BookingWarning(const MarketData& market, const Deal& /*deal*/,
                             const ResolvedTerms& /*resolved*/) const {
    return WarningOfSettledFlows(dates_, market.as_of);
  }

  // The price, or for a swap the near price, at which the deal is worth nothing today.
  Decimal ParPrice() const;
  uint16_t commodity() const { return commodity_; }

 private:
  CommodityDeal(uint16_t commodity, const CommodityRanges& ranges, bool buys)
      : commodity_(commodity), ranges_(&ranges), buys_(buys) {}

  absl::StatusOr<CommodityItem> ItemOf(Decimal bought, Decimal price) const;

  uint16_t commodity_;
  const CommodityRanges* ranges_;
  bool buys_;
  // The days to each delivery. One that is overdue counts as today's.
  std::optional<int> near_days_;
  int days_ = 0;
  std::optional<Decimal> far_price_;
  FlowDates dates_;
};

}  // namespace plimsoll
