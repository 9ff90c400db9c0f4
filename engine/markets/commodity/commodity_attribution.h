#pragma once

#include <map>

#include "plimsoll/engine/markets/commodity/commodity_exposure.h"
#include "plimsoll/engine/markets/common/pro_rata.h"

namespace plimsoll {

// Shares the margin on each of a code's net quantities among the holdings that make it up, in
// proportion to their quantities. The exposure must outlive it.
class CommodityAttribution {
 public:
  CommodityAttribution(const CommodityMarket& /*market*/, const CommodityExposure& exposure,
                       std::optional<SetKind> /*binding*/)
      : exposure_(exposure) {}

  LimitShare ShareOf(const CommodityItem& item, HeldAs held_as) {
    const Counting counting = CountingOf(held_as);
    LimitShare share{.value = ToMoney(Posted(item.value, counting))};
    for (const CommodityExposure::Charge& charge : exposure_.ChargesOn(item, counting)) {
      ProRata& net =
          nets_.try_emplace(charge.key, charge.margin, charge.whole.nanos()).first->second;
      share.margin += net.Take(charge.part.nanos());
    }
    return share;
  }

 private:
  const CommodityExposure& exposure_;
  std::map<CommodityExposure::Key, ProRata> nets_;
};

}  // namespace plimsoll
