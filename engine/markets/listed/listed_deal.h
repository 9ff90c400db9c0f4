#pragma once

#include <string>

#include "plimsoll/engine/markets/common/order_bar.h"
#include "plimsoll/engine/markets/listed/listed_items.h"

namespace plimsoll {

// A purchase or a sale of one contract by one section, at any quantity and price. The grid must
// outlive it. market_interface.h describes its calls.
class ListedDeal {
 public:
  ListedDeal(Subaccount subaccount, const Contract& contract, bool buys)
      : subaccount_(subaccount), contract_(&contract), buys_(buys) {}

  absl::StatusOr<ListedItem> At(Decimal quantity, Decimal price, std::string_view field) const;
  Bar BarAt(const MarketData& market, const Deal& deal, Decimal price) const;
  FlowDates flow_dates() const { return {}; }
  std::string BookingWarning(const MarketData& market, const Deal& deal,
                             const ResolvedTerms& resolved) const;

  Subaccount subaccount() const { return subaccount_; }
  const Contract& contract() const { return *contract_; }

 private:
  Subaccount subaccount_;
  const Contract* contract_;
  bool buys_;
};

}  // namespace plimsoll
