#pragma once

#include <optional>
#include <span>
#include <vector>

#include "plimsoll/engine/market_data/commodity_data.h"
#include "plimsoll/engine/markets/commodity/corridors.h"

namespace plimsoll {

// How far a risk range reaches below and above its centre, at each level of concentration.
struct Reach {
  ByLevel down{};
  ByLevel up{};
};

// One commodity's risk ranges, which set the margin, and its corridors, which bound the prices of
// orders. Both include the shifts so far. `days` always counts to a delivery. Immutable.
class CommodityRanges {
 public:
  // Each of the commodity's shifts must have passed CheckShift.
  explicit CommodityRanges(Commodity commodity);

  const Commodity& commodity() const { return commodity_; }
  double ForwardPrice(int days) const;
  const Reach& market_reach() const { return market_; }
  // How far the forward price can move through the swap rate alone, in money for one unit.
  Reach InterestReach(int days) const;

  // The margin on a net quantity. A long one is charged the fall and a short one the rise. The part
  // above each concentration limit is charged at the next level.
  double Charge(double quantity, const Reach& reach) const;

  Band PriceCorridor(int days) const;
  // The corridor of a swap's far price less its near price.
  Band SwapCorridor(int near_days, int far_days) const;
  // The ranges and corridors at the key terms and at `days`.
  Corridors Describe(std::span<const int> days) const;

  // Whether a quote lies so near a bound that a shift is proposed. A swap is from the first key
  // term to `days`.
  bool IsNear(ShiftKind kind, Bound side, int days, Decimal quote) const;

 private:
  // The rates at one term, in percent a year.
  struct Rates {
    double swap;
    Reach reach;
    double opening_risk;  // The first level's reach before any shift.
  };

  Rates RatesAt(int days) const;
  double ToMoney(double rate, int days) const;
  double OpeningPriceWidth(int days) const;
  double OpeningSwapWidth(int far_days) const;  // The width is in percent a year.
  Corridors::Swap SwapBetween(int near_days, int far_days) const;
  void Apply(const AppliedShift& shift);

  Commodity commodity_;
  Reach market_;
  std::vector<Reach> interest_;  // One for each key term, in percent a year.
  double corridor_down_ = 0;     // Shifts have widened the price corridor by this much.
  double corridor_up_ = 0;
};

// Errors start with the name of the field at fault.
absl::Status CheckTerm(std::string_view field, int days);
absl::Status CheckShift(const Commodity& commodity, const AppliedShift& shift);

// The key term whose swap shift answers a quote at `days`: the first at or after it, else the last.
int KeyTermFor(const Commodity& commodity, int days);

}  // namespace plimsoll
