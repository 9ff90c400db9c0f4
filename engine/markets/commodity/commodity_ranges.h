#pragma once

#include <optional>
#include <span>
#include <vector>

#include "plimsoll/engine/market_data/commodity_data.h"
#include "plimsoll/engine/markets/commodity/corridors.h"

namespace plimsoll {

// How far a range reaches below and above its centre, at each level.
struct Reach {
  ByLevel down{};
  ByLevel up{};
};

// One commodity's ranges and corridors, after its shifts. Immutable.
class CommodityRanges {
 public:
  // Each of the commodity's shifts must have passed CheckShift.
  explicit CommodityRanges(Commodity commodity);

  const Commodity& commodity() const { return commodity_; }
  double ForwardPrice(int days) const;
  const Reach& market_reach() const { return market_; }
  Reach InterestReach(int days) const;  // in money

  // The margin on a net quantity, in tiers. A long one risks the fall, and a short one the rise.
  double Charge(double quantity, const Reach& reach) const;

  Band PriceCorridor(int days) const;
  Band SwapCorridor(int near_days, int far_days) const;  // in money
  // At the key terms and at `days`.
  Corridors Describe(std::span<const int> days) const;

  // Whether a quote lies so near a bound that a shift is proposed. A swap is from the first key
  // term to `days`.
  bool IsNear(ShiftKind kind, Bound side, int days, Decimal quote) const;

 private:
  struct Rates {
    double swap;
    Reach reach;          // in percent
    double opening_risk;  // at the first level
  };

  Rates RatesAt(int days) const;
  double ToMoney(double rate, int days) const;
  double OpeningPriceWidth(int days) const;
  double OpeningSwapWidth(int far_days) const;  // in percent
  Corridors::Swap SwapBetween(int near_days, int far_days) const;
  void Apply(const AppliedShift& shift);

  Commodity commodity_;
  Reach market_;
  std::vector<Reach> interest_;  // by key term, in percent
  double corridor_down_ = 0;     // what shifts have added
  double corridor_up_ = 0;
};

// Errors start with the name of the field at fault.
absl::Status CheckTerm(std::string_view field, int days);
absl::Status CheckShift(const Commodity& commodity, const AppliedShift& shift);

// The key term whose swap shift answers a quote at `days`: the first at or after it, else the last.
int KeyTermFor(const Commodity& commodity, int days);

}  // namespace plimsoll
