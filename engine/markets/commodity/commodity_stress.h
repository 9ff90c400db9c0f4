#pragma once

#include <vector>

#include "plimsoll/engine/markets/commodity/commodity_market.h"

namespace plimsoll {

// Revalues commodity trades and stocks after relative shifts of the commodities' prices.
// market_interface.h describes the calls.
class CommodityStress {
 public:
  explicit CommodityStress(const CommodityMarket& market)
      : market_(market), price_shifts_(market.ranges().size()) {}

  static bool Takes(std::string_view name) { return KindOfShift(name) == "commodity"; }
  absl::Status ReadShift(const std::string& name, std::string_view text);
  absl::Status Prepare();

  absl::Status AddBalance(const Asset& goods, Decimal amount, StressedValue& value) const;
  absl::Status AddTrade(const Deal& deal, const ResolvedTerms& resolved,
                        StressedValue& value) const;

 private:
  absl::Status Add(const CommodityDeal& priced, Decimal quantity, Decimal price,
                   StressedValue& value) const;

  const CommodityMarket& market_;
  std::vector<double> price_shifts_;  // This and shifted_ have an element for each commodity.
  std::vector<CommodityRanges> shifted_;
};

}  // namespace plimsoll
