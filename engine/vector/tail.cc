#include "plimsoll/engine/vector/tail.h"

#include <algorithm>

namespace plimsoll {

Decimal TailSize(size_t scenarios, Decimal confidence) {
  PLIMSOLL_CHECK(scenarios > 0 && confidence > Decimal() && confidence < Decimal(1));
  return Decimal::FromNanos((Decimal(1) - confidence).nanos() * static_cast<int64_t>(scenarios));
}

size_t TailRank(Decimal tail_size) {
  return static_cast<size_t>(-DivideDown(-tail_size.nanos(), Decimal::kNanosPerUnit));
}

TailMeasure::TailMeasure(Measure measure, size_t scenarios, Decimal confidence)
    : measure_(measure),
      size_(measure == Measure::kWorst ? Decimal(1) : TailSize(scenarios, confidence)),
      rank_(TailRank(size_)) {}

Decimal TailMeasure::WeightAt(size_t place) const {
  if (place >= rank_) return {};
  if (!needs_sum()) return Decimal(place + 1 == rank_ ? 1 : 0);
  return std::min(Decimal(1), size_ - Decimal(static_cast<int64_t>(place)));
}

Ticks TailMeasure::Of(const Tail& tail) const {
  if (measure_ != Measure::kShortfall) return tail.boundary;
  const Decimal last_weight = size_ - Decimal(static_cast<int64_t>(rank_ - 1));
  const Int128 weighted =
      (tail.sum_before * Decimal::kNanosPerUnit) + (tail.boundary * last_weight.nanos());
  return static_cast<Ticks>(DivideDown(weighted, size_.nanos()));
}

}  // namespace plimsoll
