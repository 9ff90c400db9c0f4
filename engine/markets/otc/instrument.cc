#include "plimsoll/engine/markets/otc/instrument.h"

#include <algorithm>
#include <cmath>

#include "plimsoll/engine/markets/otc/order_formula.h"

namespace plimsoll {
namespace {

// An estimate overstates an order's gross. An order that could change by more ticks than this is
// priced in full, so that no code runs out of room because of that.
constexpr double kLargestEstimatedChange = 0x1p47;

double ExactVolume(const Blend& blend, const VolumeProbe& probe) {
  double sum = 0;
  for (size_t t = 0; t < blend.count; ++t) {
    const Blend::Term& term = blend.terms[t];
    sum += term.weight * (term.changes[probe.up] - term.changes[probe.down]);
  }
  return sum * probe.scale;
}

}  // namespace

Ticks Contribution::Volume(const VolumeProbe& probe) const {
  return RoundTicks(ExactVolume(changes, probe));
}

FlowDates Instrument::flow_dates() const {
  FlowDates whole;
  for (const Part& part : parts_) {
    const auto& [last_settled, first_owed] = part.unit.dates;
    whole.last_settled = std::max(whole.last_settled, last_settled);
    if (first_owed)
      whole.first_owed = std::min(whole.first_owed.value_or(*first_owed), *first_owed);
  }
  return whole;
}

absl::StatusOr<Decimal> Instrument::ParLevel() const {
  double constant = 0;
  double per_level = 0;
  for (const Part& part : parts_) {
    if (part.is_margin) continue;
    constant += part.constant * part.unit.today;
    per_level += part.per_level * part.unit.today;
  }
  if (per_level != 0) {
    if (const std::optional<Decimal> level = Decimal::FromDouble(-constant / per_level)) {
      return *level;
    }
  }
  return BadInput("par needs a cash flow that is still to come");
}

double Instrument::ValueOfOne(Decimal level) const {
  const double rate = level.ToDouble();
  double value = 0;
  for (const Part& part : parts_) {
    if (!part.is_margin) value += (part.constant + (part.per_level * rate)) * part.unit.today;
  }
  return value;
}

Instrument Instrument::PricedInFull() const {
  Instrument whole(*layout_);
  for (Part part : parts_) {
    part.unit.largest_change = formula_->ValueEverywhere(whole.parts_.size());
    whole.Add(part);
  }
  return whole;
}

absl::StatusOr<Contribution> Instrument::At(Decimal notional, Decimal level) const {
  const double ticks = notional.ToDouble() * kTicksPerUnit;
  const double rate = level.ToDouble();
  Contribution result;
  double npv = 0;
  double margin = 0;
  for (const Part& part : parts_) {
    const double weight = ticks * (part.constant + (part.per_level * rate));
    (part.is_margin ? margin : npv) += weight * part.unit.today;
    // Cash in the base currency never changes, and need not be read.
    if (part.unit.largest_change != 0 || formula_ != nullptr) {
      result.changes.Add(part.unit.changes, part.unit.largest_change, weight, part.unit.sketch);
    }
  }
  if (formula_ != nullptr) {
    result.changes.formula = formula_;
    result.changes.bound = formula_->LargestChange(result.changes);
    if (result.changes.bound > kLargestEstimatedChange) return PricedInFull().At(notional, level);
  }
  double gross = std::abs(npv) + std::abs(margin) + result.changes.bound;
  for (const VolumeProbe& probe : layout_->volumes) {
    gross += std::abs(ExactVolume(result.changes, probe)) * probe.weight;
  }
  // The comparison is negated so that a NaN fails too.
  if (!(gross <= static_cast<double>(kLargestGross))) return TooLarge();
  result.npv = RoundTicks(npv);
  result.value = result.npv + RoundTicks(margin);
  result.gross = RoundTicks(gross);
  return result;
}

}  // namespace plimsoll
