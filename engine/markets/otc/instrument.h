#pragma once

#include <absl/container/inlined_vector.h>

#include "plimsoll/engine/core/status.h"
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
  const UnitSketch* sketch = nullptr;  // if it is ready in advance
};

// What one holding adds to a code. Working it out again gives the same bits, so none is stored.
struct Contribution {
  Blend changes;
  Ticks value = 0;  // NPV less margin
  Ticks npv = 0;
  Ticks gross = 0;  // at least the size of anything that it adds to any figure

  // In ten-thousandths of the probe's unit.
  Ticks Volume(const VolumeProbe& probe) const;
};

// A deal of any size and at any rate or price. It points at unit vectors in the pricer or in the
// scratch that it was priced in, and is good until that scratch is used again.
class Instrument {
 public:
  struct Part {
    UnitVector unit;
    double constant = 0;
    double per_level = 0;
    bool is_margin = false;
  };

  explicit Instrument(const Layout& layout) : layout_(&layout) {}
  void Add(const Part& part) { parts_.push_back(part); }

  void DropMargin() {
    if (!parts_.empty() && parts_.back().is_margin) parts_.pop_back();
  }

  FlowDates flow_dates() const;  // over all its legs
  absl::StatusOr<Decimal> ParLevel() const;
  // OutOfRange if it would pass the largest amount.
  absl::StatusOr<Contribution> At(Decimal notional, Decimal level) const;

 private:
  const Layout* layout_;
  absl::InlinedVector<Part, Blend::kMostTerms> parts_;
};

absl::Status TooLarge();

}  // namespace plimsoll
