#pragma once

#include <absl/container/inlined_vector.h>

#include "plimsoll/engine/markets/common/amounts.h"
#include "plimsoll/engine/markets/otc/leg.h"
#include "plimsoll/engine/scenario/layout.h"
#include "plimsoll/engine/vector/blend.h"

namespace plimsoll {

// A leg's value today and its change in every scenario, in the base currency.
struct UnitVector {
  const double* changes = nullptr;
  double today = 0;
  double largest_change = 0;
  FlowDates dates;
  const UnitSketch* sketch = nullptr;  // Only a vector that is ready in advance has one.
};

// What one deal or cash balance adds to a code's sums. Working it out again gives the same bits, so
// it is not stored, and can still be taken off exactly.
struct Contribution {
  Blend changes;
  Ticks value = 0;  // The NPV less the variation margin received.
  Ticks npv = 0;
  Ticks gross = 0;  // No amount that it adds to any sum is larger than this.

  // Its exposure to one concentration factor, in ten-thousandths of the probe's unit.
  Ticks Volume(const VolumeProbe& probe) const;
};

// A deal as a weighted sum of unit vectors, which can be scaled to any size and any rate or price.
// The vectors belong to the pricer or to the scratch that the deal was priced in, so the instrument
// is valid only until that scratch is used again.
class Instrument {
 public:
  struct Part {
    UnitVector unit;
    double constant = 0;
    double per_level = 0;
    bool is_margin = false;
  };

  // With a formula, the parts must be its legs, in their order.
  explicit Instrument(const Layout& layout, OrderFormula* formula = nullptr)
      : layout_(&layout), formula_(formula) {}
  void Add(const Part& part) { parts_.push_back(part); }

  void DropVariationMargin() {
    if (!parts_.empty() && parts_.back().is_margin) parts_.pop_back();
  }

  FlowDates flow_dates() const;
  // The rate or price at which the deal is worth nothing today.
  absl::StatusOr<Decimal> ParLevel() const;
  // The NPV for a notional of one, in the base currency.
  double ValueOfOne(Decimal level) const;
  // Gives OutOfRange if the contribution's gross would pass kLargestGross.
  absl::StatusOr<Contribution> At(Decimal notional, Decimal level) const;

 private:
  Instrument PricedInFull() const;

  const Layout* layout_;
  OrderFormula* formula_;
  absl::InlinedVector<Part, Blend::kMostTerms> parts_;
};

}  // namespace plimsoll
