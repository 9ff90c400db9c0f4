#include "plimsoll/engine/limit/exposure.h"

#include <algorithm>

#include "plimsoll/engine/core/prefetch.h"

namespace plimsoll {
namespace {

using Floors = std::array<Ticks, kMostSegments>;

constexpr size_t kLimitingSets = 3;  // all but the events
constexpr size_t kEndElements = 104;
constexpr Int128 kNoSuchSet = Int128{1} << 100U;

}  // namespace

Exposure::Exposure(const Market& market)
    : market_(&market), volumes_(market.layout().volumes.size()), sums_(market) {}

Exposure::Exposure(const Exposure& other)
    : market_(other.market_),
      totals_(other.totals_),
      volumes_(other.volumes_),
      limit_(other.limit_),
      sums_(other.sums_, *market_) {}

bool Exposure::operator==(const Exposure& other) const {
  return totals_ == other.totals_ && volumes_ == other.volumes_ && sums_.SameAs(other.sums_);
}

void Exposure::AddTo(Totals& totals, const Contribution& added, Holding holding, int sign) {
  const Ticks value = sign * Posted(added.value, PostingOf(holding));
  if (holding == Holding::kCollateral) totals.collateral += value;
  if (holding == Holding::kTrade) totals.trades += value;
  if (holding == Holding::kOrder) {
    totals.orders += value;
    totals.open_orders += sign;
  }
  totals.gross += sign * added.gross;
}

void Exposure::AddTo(Volume& volume, Ticks added, Holding holding, int sign) {
  if (holding != Holding::kOrder) {
    volume.held += sign * added;
  } else {
    (added > 0 ? volume.raising : volume.lowering) += sign * added;
  }
}

void Exposure::Post(const Contribution& contribution, Holding holding, Direction direction) {
  const int sign = direction == Direction::kOn ? 1 : -1;
  AddTo(totals_, contribution, holding, sign);
  PLIMSOLL_CHECK(totals_.gross >= 0 && totals_.gross <= kLargestGross);
  for (size_t i = 0; i < volumes_.size(); ++i) {
    AddTo(volumes_[i], contribution.Volume(market_->layout().volumes[i]), holding, sign);
  }
  sums_.Post(contribution.changes, PostingOf(holding), direction);
  if (totals_.open_orders == 0) sums_.NoteNoOrders();
  limit_.reset();
}

template <typename MeasureOf>
Money Exposure::Evaluate(const Layout& layout, const Trial& trial, std::span<Ticks> floors,
                         const MeasureOf& measure_of, LimitParts* parts) {
  Totals totals = trial.totals;
  if (trial.added != nullptr) AddTo(totals, *trial.added, trial.holding, 1);
  const Ticks unsettled = totals.trades + totals.orders;
  const Ticks event_base = layout.event_basis == EventBasis::kSinceClearing ? unsettled : 0;
  const std::span<const Segment> segments = layout.segments;

  std::array<Int128, kLimitingSets> least = {kNoSuchSet, kNoSuchSet, kNoSuchSet};
  for (size_t i = 0; i < segments.size(); ++i) {
    if (segments[i].set == SetKind::kEvent) continue;
    Int128& sum = least[static_cast<size_t>(segments[i].set)];
    sum = (sum == kNoSuchSet ? 0 : sum) + floors[i];
  }
  const Money value = ToMoney(totals.collateral + unsettled);
  Int128 lowest = kNoSuchSet;
  for (auto* next = std::ranges::min_element(least);
       *next < (parts != nullptr ? kNoSuchSet : lowest); next = std::ranges::min_element(least)) {
    const auto set = static_cast<size_t>(next - least.begin());
    Int128 sum = 0;
    for (size_t i = 0; i < segments.size(); ++i) {
      if (static_cast<size_t>(segments[i].set) == set) sum += floors[i] = measure_of(i);
    }
    if (parts != nullptr)
      *std::array{&parts->historical, &parts->fhs, &parts->hypothetical}[set] =
          value + ToMoney(sum);
    lowest = std::min(lowest, sum);
    *next = kNoSuchSet;
  }
  Int128 event = 0;
  for (size_t i = 0; i < segments.size(); ++i) {
    if (segments[i].set == SetKind::kEvent)
      event -= std::min<Ticks>(0, (floors[i] = measure_of(i)) + event_base);
  }
  const Money concentration = Concentration(layout, trial);
  const Money limit = value + ToMoney((lowest == kNoSuchSet ? 0 : lowest) - event) - concentration;
  if (parts != nullptr) {
    parts->limit = limit;
    parts->value = value;
    parts->event = ToMoney(event);
    parts->concentration = concentration;
  }
  return limit;
}

Money Exposure::EvaluateWith(const Contribution* added, Holding holding, std::span<Ticks> floors,
                             Workspace& workspace, LimitParts* parts) {
  const Layout& layout = market_->layout();
  const Blend* blend = added != nullptr ? &added->changes : nullptr;
  const Posting posting = PostingOf(holding);
  // The short sets and the probes lie at a unit vector's end, and come while the long ones are
  // searched.
  const size_t last_lines = std::min(layout.length, kEndElements);
  for (size_t t = 0; blend != nullptr && t < blend->count; ++t) {
    PrefetchBytes(blend->terms[t].changes + layout.length - last_lines,
                  last_lines * sizeof(double));
  }
  for (size_t i = 0; i < layout.segments.size(); ++i) {
    if (layout.segments[i].set != SetKind::kEvent) floors[i] = sums_.Floor(i, blend, posting);
  }
  return Evaluate(
      layout, {totals_, volumes(), true, added, holding}, floors,
      [&](size_t i) { return sums_.Measure(i, blend, posting, workspace); }, parts);
}

void Exposure::Reserve(const Contribution& order, const Workspace& workspace) {
  Post(order, Holding::kOrder, Direction::kOn);
  for (size_t i = 0; i < market_->layout().segments.size(); ++i)
    sums_.RaiseFloor(i, workspace.floors[i]);
  limit_ = tried_;
}

Money Exposure::Limit(Workspace& workspace) {
  if (Floors floors; !limit_) limit_ = EvaluateWith(nullptr, Holding::kOrder, floors, workspace);
  return *limit_;
}

LimitParts Exposure::Parts(Workspace& workspace) {
  Floors floors;
  LimitParts parts;
  limit_ = EvaluateWith(nullptr, Holding::kOrder, floors, workspace, &parts);
  return parts;
}

Money Exposure::LimitWithoutOrders(Workspace& workspace) {
  if (totals_.open_orders == 0) return Limit(workspace);
  const Layout& layout = market_->layout();
  Trial trial{totals_, volumes(), /*with_orders=*/false};
  trial.totals.orders = 0;
  // Orders only lower a scenario, so the floors with them hold here too.
  Floors floors;
  for (size_t i = 0; i < layout.segments.size(); ++i)
    floors[i] = sums_.Floor(i, nullptr, Posting::kWhole);
  return Evaluate(layout, trial, floors, [&](size_t i) {
    return MeasureByPass(layout.segments[i], sums_.WithoutOrders(i), nullptr, Posting::kWhole,
                         workspace);
  });
}

void Exposure::Prefetch() const { sums_.Prefetch(); }

Money Exposure::TryOrder(const Contribution& order, Workspace& workspace) {
  return tried_ = EvaluateWith(&order, Holding::kOrder, workspace.floors, workspace);
}

Money Exposure::TryTrade(const Contribution& trade, Workspace& workspace) {
  Floors floors;
  return EvaluateWith(&trade, Holding::kTrade, floors, workspace);
}

Money Exposure::Alone(const Market& market, const Contribution& trade, Workspace& workspace) {
  Floors floors;
  for (size_t i = 0; i < market.layout().segments.size(); ++i)
    floors[i] = -LargestFall(trade.changes, Posting::kWhole, Direction::kOn, i);
  return Evaluate(market.layout(), {.added = &trade}, floors,
                  [&](size_t i) { return MeasureAlone(market, i, trade.changes, workspace); });
}

Money Exposure::Concentration(const Layout& layout, const Trial& trial) {
  ConcentrationCharge charge;
  for (size_t i = 0; i < layout.volumes.size(); ++i) {
    const VolumeProbe& probe = layout.volumes[i];
    Volume volume = trial.volumes.empty() ? Volume() : trial.volumes[i];
    if (!trial.with_orders) volume = {.held = volume.held};
    if (trial.added != nullptr) AddTo(volume, trial.added->Volume(probe), trial.holding, 1);
    charge.Add(probe, volume);
  }
  return ToMoney(charge.ticks());
}

}  // namespace plimsoll
