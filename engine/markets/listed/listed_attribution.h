#pragma once

#include "plimsoll/engine/markets/listed/listed_exposure.h"

namespace plimsoll {

// Shares a code's listed cash and margin among its positions and orders. Both arguments must
// outlive it.
class ListedAttribution {
 public:
  ListedAttribution(const ListedMarket& market, const ListedExposure& exposure,
                    std::optional<SetKind> /*binding*/)
      : grid_(market.grid()), sums_(exposure.sums()) {}

  // The item is always an order, since trades have been netted into positions.
  LimitShare ShareOf(const ListedItem& order, HeldAs /*held_as*/) const {
    return ToShare(sums_.ShareOf(order));
  }
  absl::StatusOr<LimitShare> ShareOfPosition(const Subaccount& subaccount,
                                             const std::string& instrument) const {
    PLIMSOLL_ASSIGN(const Contract* contract, grid_.Require(instrument));
    return ToShare(sums_.ShareOf(subaccount, *contract));
  }

 private:
  static LimitShare ToShare(SectionSums::Figures figures) {
    return {.value = ToMoney(figures.cash), .margin = ToMoney(figures.margin)};
  }

  const ScenarioGrid& grid_;
  const SectionSums& sums_;
};

}  // namespace plimsoll
