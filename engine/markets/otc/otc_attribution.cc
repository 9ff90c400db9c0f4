#include "plimsoll/engine/markets/otc/otc_attribution.h"

#include "plimsoll/engine/markets/otc/tail_places.h"

namespace plimsoll {

OtcAttribution::OtcAttribution(const OtcMarket& market, const OtcExposure& exposure,
                               std::optional<SetKind> binding)
    : layout_(market.layout()), exposure_(exposure) {
  const std::span<const Ticks> results = exposure.changes();
  for (const Segment& segment : layout_.segments) {
    std::vector<size_t> places = TailPlaces(segment, results);
    if (segment.set == SetKind::kEvent) {
      if (results[places.front()] + EventBase(exposure.unsettled()) < 0)
        charged_events_.push_back(places.front());
    } else if (segment.set == binding) {
      tails_.push_back({&segment, std::move(places)});
    }
  }
  ConcentrationCharge charge;
  for (size_t i = 0; i < layout_.volumes.size(); ++i) {
    const Int128 before = charge.ticks();
    charge.Add(layout_.volumes[i], exposure.volumes()[i]);
    volumes_.emplace_back(charge.ticks() - before, exposure.volumes()[i].Worst());
  }
}

LimitShare OtcAttribution::ShareOf(const Contribution& item, HeldAs held_as) {
  const Counting counting = CountingOf(held_as);
  const auto result_at = [&](size_t place) { return Posted(item.changes.At(place), counting); };
  const Ticks value = Posted(item.value, counting);
  LimitShare share{.value = ToMoney(value)};
  for (BindingTail& tail : tails_) {
    const Int128 whole = tail.segment->measure.total_weight().nanos();
    const Int128 before = DivideDown(tail.sum, whole);
    tail.sum += WeightedSum(*tail.segment, tail.places, result_at);
    share.risk += ToMoney(DivideDown(tail.sum, whole) - before);
  }
  const Ticks base = held_as == HeldAs::kCollateral ? 0 : EventBase(value);
  for (const size_t place : charged_events_) share.event -= ToMoney(result_at(place) + base);
  for (size_t i = 0; i < volumes_.size(); ++i) {
    const Ticks volume = item.Volume(layout_.volumes[i]);
    const bool raising = exposure_.volumes()[i].RaisingIsWorse();
    if (counting == Counting::kWhole || raising == (volume > 0))
      share.concentration += volumes_[i].Take(volume);
  }
  return share;
}

}  // namespace plimsoll
