#include "plimsoll/engine/markets/otc/otc_exposure.h"

#include <algorithm>

#include "plimsoll/engine/core/prefetch.h"

namespace plimsoll {
namespace {

using Floors = std::array<Ticks, kMostSegments>;

// The lowest of these sets binds. The event scenarios give an add-on instead.
constexpr std::array kLimitingSets = {SetKind::kHistorical, SetKind::kFhs, SetKind::kHypothetical};
constexpr size_t kEndElements = 104;

// The sum of figure_of(i) over the segments of a set, or nothing if the set is not configured.
template <typename FigureOf>
std::optional<Int128> SumOverSet(const Layout& layout, SetKind set, const FigureOf& figure_of) {
  std::optional<Int128> sum;
  for (size_t i = 0; i < layout.segments.size(); ++i) {
    if (layout.segments[i].set == set) sum = sum.value_or(0) + figure_of(i);
  }
  return sum;
}

// The lowest measure of any limiting set, or zero if there is no set. Sets are measured in the
// order of their floors, and one whose floor is not below the lowest measure so far is skipped.
template <typename MeasureOf>
Int128 LowestMeasure(const Layout& layout, std::span<const Ticks> floors,
                     const MeasureOf& measure_of) {
  struct Candidate {
    Int128 floor;
    SetKind set;
  };
  std::array<Candidate, kLimitingSets.size()> candidates;
  size_t count = 0;
  for (const SetKind set : kLimitingSets) {
    if (const auto floor = SumOverSet(layout, set, [&](size_t i) { return floors[i]; }))
      candidates[count++] = {*floor, set};
  }
  std::optional<Int128> lowest;
  for (; count > 0; --count) {
    Candidate& next =
        *std::ranges::min_element(std::span(candidates).first(count), {}, &Candidate::floor);
    if (lowest && next.floor >= *lowest) break;
    const Int128 measure = SumOverSet(layout, next.set, measure_of).value_or(0);
    lowest = std::min(lowest.value_or(measure), measure);
    next = candidates[count - 1];
  }
  return lowest.value_or(0);
}

// Each event term is charged its loss, and a gain counts for nothing.
template <typename MeasureOf>
Int128 EventAddOn(const Layout& layout, Ticks unsettled, const MeasureOf& measure_of) {
  const Ticks base = layout.event_basis == EventBasis::kSinceClearing ? unsettled : 0;
  const auto loss_of = [&](size_t i) { return -std::min<Ticks>(0, measure_of(i) + base); };
  return SumOverSet(layout, SetKind::kEvent, loss_of).value_or(0);
}

}  // namespace

OtcExposure::OtcExposure(const OtcMarket& market)
    : market_(&market), volumes_(market.layout().volumes.size()) {}

bool OtcExposure::operator==(const OtcExposure& other) const {
  const auto sums_of = [](const OtcExposure& one) {
    return one.sums_.value_or(ScenarioSums(*one.market_));
  };
  ScenarioSums others = sums_of(other);
  return totals_ == other.totals_ && volumes_ == other.volumes_ && sums_of(*this).SameAs(others);
}

void OtcExposure::AddTo(Totals& totals, const Contribution& added, HeldAs held_as, int sign) {
  const Ticks value = sign * Posted(added.value, CountingOf(held_as));
  if (held_as == HeldAs::kCollateral) totals.collateral += value;
  if (held_as == HeldAs::kTrade) totals.trades += value;
  if (held_as == HeldAs::kOrder) {
    totals.orders += value;
    totals.gross_of_orders += sign * added.gross;
    totals.open_orders += sign;
  }
  totals.gross += sign * added.gross;
}

void OtcExposure::AddTo(Volume& volume, Ticks added, HeldAs held_as, int sign) {
  if (held_as != HeldAs::kOrder) {
    volume.held += sign * added;
  } else {
    (added > 0 ? volume.raising : volume.lowering) += sign * added;
  }
}

void OtcExposure::Post(const Contribution& contribution, HeldAs held_as, Direction direction) {
  const int sign = direction == Direction::kOn ? 1 : -1;
  AddTo(totals_, contribution, held_as, sign);
  PLIMSOLL_CHECK(totals_.gross >= 0 && totals_.gross <= kLargestGross);
  for (size_t i = 0; i < volumes_.size(); ++i) {
    AddTo(volumes_[i], contribution.Volume(market_->layout().volumes[i]), held_as, sign);
  }
  limit_.reset();
  if (!sums_ && contribution.changes.bound != 0) sums_.emplace(*market_);
  if (!sums_) return;
  sums_->Post(contribution.changes, CountingOf(held_as), direction);
  if (totals_.open_orders == 0) sums_->NoteNoOrders();
}

void OtcExposure::DropOrders() {
  totals_ = {.collateral = totals_.collateral,
             .trades = totals_.trades,
             .gross = totals_.gross - totals_.gross_of_orders};
  for (Volume& volume : volumes_) volume = {.held = volume.held};
  limit_.reset();
  if (sums_) sums_->DropOrders();
}

Ticks OtcExposure::Floor(size_t segment, const Blend* added, Counting counting) const {
  if (sums_) return sums_->Floor(segment, added, counting);
  return added != nullptr ? -LargestFall(*added, counting, Direction::kOn, segment) : 0;
}

Ticks OtcExposure::Measure(size_t segment, const Blend* added, Counting counting,
                           Workspace& workspace) {
  if (sums_) return sums_->Measure(segment, added, counting, workspace);
  return added != nullptr ? MeasureAlone(*market_, segment, *added, counting, workspace) : 0;
}

template <typename MeasureOf>
Money OtcExposure::Evaluate(const Layout& layout, const Trial& trial, std::span<Ticks> floors,
                            const MeasureOf& measure_of) {
  Totals totals = trial.totals;
  if (trial.added != nullptr) AddTo(totals, *trial.added, trial.held_as, 1);
  const Ticks unsettled = totals.trades + totals.orders;
  const auto measure_and_keep = [&](size_t i) { return floors[i] = measure_of(i); };
  const Int128 lowest = LowestMeasure(layout, floors, measure_and_keep);
  const Int128 event = EventAddOn(layout, unsettled, measure_and_keep);
  return ToMoney(totals.collateral + unsettled + lowest - event) - Concentration(layout, trial);
}

Money OtcExposure::EvaluateWith(const Contribution* added, HeldAs held_as, std::span<Ticks> floors,
                                Workspace& workspace) {
  const Layout& layout = market_->layout();
  const Blend* blend = added != nullptr ? &added->changes : nullptr;
  const Counting counting = CountingOf(held_as);
  // The short sets and the concentration probes lie at the end of a unit vector. They are fetched
  // now, so that they arrive while the long sets are searched.
  const size_t last_lines = std::min(layout.length, kEndElements);
  for (size_t t = 0; blend != nullptr && blend->formula == nullptr && t < blend->count; ++t) {
    PrefetchBytes(blend->terms[t].changes + layout.length - last_lines,
                  last_lines * sizeof(double));
  }
  for (size_t i = 0; i < layout.segments.size(); ++i) {
    if (layout.segments[i].set != SetKind::kEvent) floors[i] = Floor(i, blend, counting);
  }
  return Evaluate(layout, {totals_, volumes(), true, added, held_as}, floors,
                  [&](size_t i) { return Measure(i, blend, counting, workspace); });
}

void OtcExposure::Reserve(const Contribution& order, const Workspace& workspace) {
  Post(order, HeldAs::kOrder, Direction::kOn);
  for (size_t i = 0; sums_ && i < market_->layout().segments.size(); ++i)
    sums_->RaiseFloor(i, workspace.floors[i]);
  limit_ = tried_;
}

Money OtcExposure::MeasureLimit(Workspace& workspace) {
  Floors floors;
  return limit_.emplace(EvaluateWith(nullptr, HeldAs::kOrder, floors, workspace));
}

LimitParts OtcExposure::Parts(Workspace& workspace) {
  LimitParts parts;
  AddParts(parts, workspace);
  return parts;
}

void OtcExposure::AddParts(LimitParts& parts, Workspace& workspace) {
  const Layout& layout = market_->layout();
  const auto measure_of = [&](size_t i) {
    return Measure(i, nullptr, Counting::kLossesOnly, workspace);
  };
  const auto figure_of = [&](SetKind set) -> std::optional<Money> {
    const std::optional<Int128> measure = SumOverSet(layout, set, measure_of);
    return measure ? std::optional(Funds() + ToMoney(*measure)) : std::nullopt;
  };
  parts.value = Funds();
  parts.historical = figure_of(SetKind::kHistorical);
  parts.fhs = figure_of(SetKind::kFhs);
  parts.hypothetical = figure_of(SetKind::kHypothetical);
  parts.event = ToMoney(EventAddOn(layout, unsettled(), measure_of));
  parts.concentration = Concentration(layout, {totals_, volumes()});
  // The sums have cached every measure by now, so this reads no scenario again.
  parts.limit += MeasureLimit(workspace);
}

Money OtcExposure::LimitWithoutOrders(Workspace& workspace) {
  if (totals_.open_orders == 0) return Limit(workspace);
  const Layout& layout = market_->layout();
  Trial trial{totals_, volumes(), /*with_orders=*/false};
  trial.totals.orders = 0;
  // Open orders only lower a scenario's result, so a floor with them is a floor without them too.
  Floors floors;
  for (size_t i = 0; i < layout.segments.size(); ++i)
    floors[i] = Floor(i, nullptr, Counting::kWhole);
  return Evaluate(layout, trial, floors, [&](size_t i) {
    return sums_ ? MeasureByPass(layout, i, sums_->WithoutOrders(i), nullptr, Counting::kWhole,
                                 workspace)
                 : 0;
  });
}

Money OtcExposure::LimitWithOrder(const Contribution& order, Workspace& workspace) {
  return tried_ = EvaluateWith(&order, HeldAs::kOrder, workspace.floors, workspace);
}

Money OtcExposure::LimitWithTrade(const Contribution& trade, Workspace& workspace) {
  Floors floors;
  return EvaluateWith(&trade, HeldAs::kTrade, floors, workspace);
}

Money OtcExposure::Alone(const OtcMarket& market, const Contribution& trade, Workspace& workspace) {
  Floors floors;
  for (size_t i = 0; i < market.layout().segments.size(); ++i)
    floors[i] = -LargestFall(trade.changes, Counting::kWhole, Direction::kOn, i);
  return Evaluate(market.layout(), {.added = &trade}, floors, [&](size_t i) {
    return MeasureAlone(market, i, trade.changes, Counting::kWhole, workspace);
  });
}

Money OtcExposure::Concentration(const Layout& layout, const Trial& trial) {
  ConcentrationCharge charge;
  for (size_t i = 0; i < layout.volumes.size(); ++i) {
    const VolumeProbe& probe = layout.volumes[i];
    Volume volume = trial.volumes.empty() ? Volume() : trial.volumes[i];
    if (!trial.with_orders) volume = {.held = volume.held};
    if (trial.added != nullptr) AddTo(volume, trial.added->Volume(probe), trial.held_as, 1);
    charge.Add(probe, volume);
  }
  return ToMoney(charge.ticks());
}

}  // namespace plimsoll
