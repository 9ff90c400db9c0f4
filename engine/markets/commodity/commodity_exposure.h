#pragma once

#include <absl/container/flat_hash_map.h>

#include <utility>
#include <vector>

#include "plimsoll/engine/markets/commodity/commodity_market.h"

namespace plimsoll {

// One code's net quantities of each commodity, and their part of its limit:
//
//   commodity_value - commodity_margin
//
// The net quantity over all dates is charged for a move of the price. The net quantity of each
// delivery date is charged for a move of the swap rate. market_interface.h describes the calls that
// have no comment here.
class CommodityExposure {
 public:
  // A commodity, and either the days to a delivery or a mark for the net over all dates.
  using Key = std::pair<uint16_t, int>;

  // The margin on one net quantity, with open orders, and one item's part of that quantity.
  struct Charge {
    Key key;
    Ticks margin = 0;
    Decimal whole;
    Decimal part;
  };

  explicit CommodityExposure(const CommodityMarket& /*market*/) {}

  bool HasRoomFor(Ticks gross) const { return gross <= kLargestGross - gross_; }
  void Post(const CommodityItem& item, HeldAs held_as, Direction direction);
  void Prefetch(const CommodityMarket& /*market*/, const Deal& /*deal*/,
                const Subaccount& /*subaccount*/) const {}
  LimitEffect Try(const CommodityItem& item, HeldAs held_as, Workspace& workspace) const;
  void Reserve(const CommodityItem& order, const Workspace& /*workspace*/) {
    Post(order, HeldAs::kOrder, Direction::kOn);
  }
  Money LimitAlone(const CommodityItem& trade, Workspace& workspace) const {
    return CommodityExposure().Try(trade, HeldAs::kTrade, workspace).code;
  }
  Money Limit(View view, Workspace& /*workspace*/) const {
    return ToMoney(figures_[view].value - figures_[view].margin);
  }
  void AddParts(LimitParts& parts, Workspace& workspace) const;
  Money Funds() const { return ToMoney(figures_[View::kWithOrders].value); }
  size_t BytesIn(const CommodityMarket& market) const;

  bool empty() const { return deals_ == 0 && nets_.empty(); }
  // The charges that a posted item has a part in.
  std::vector<Charge> ChargesOn(const CommodityItem& posted, Counting counting) const;

  bool operator==(const CommodityExposure&) const = default;

 private:
  struct Figures {
    Ticks margin = 0;
    Ticks value = 0;
    bool operator==(const Figures&) const = default;
  };

  // Open orders count as if all those on one side had filled: the side that costs more.
  struct Net {
    Net Plus(Decimal quantity, Counting counting, Direction direction) const;
    Ticks Margin(const CommodityRanges& ranges, const Reach& reach, View view) const;

    Decimal held;
    Decimal raising;  // The sum over the open orders that would raise it.
    Decimal lowering;

    bool operator==(const Net&) const = default;
  };

  CommodityExposure() = default;

  ByView<Figures> figures_;
  Ticks gross_ = 0;
  int64_t deals_ = 0;  // Deals that hedge each other leave no net, and still have their values.
  absl::flat_hash_map<Key, Net> nets_;
};

}  // namespace plimsoll
