#include "plimsoll/engine/limit/exposure.h"

#include <algorithm>
#include <cstdlib>

namespace plimsoll {
namespace {

constexpr Blend kNothing;

std::optional<Money>& FigureOf(LimitParts& parts, SetKind set) {
  if (set == SetKind::kHistorical) return parts.historical;
  return set == SetKind::kFhs ? parts.fhs : parts.hypothetical;
}

}  // namespace

Exposure::Exposure(const Market& market)
    : market_(&market),
      with_orders_(market.NewVector()),
      without_orders_(market.NewVector()),
      volumes_(market.layout().volumes.size()) {
  std::fill_n(with_orders_.get(), length(), 0);
  std::fill_n(without_orders_.get(), length(), 0);
}

Exposure::Exposure(const Exposure& other)
    : market_(other.market_),
      with_orders_(market_->NewVector()),
      without_orders_(market_->NewVector()),
      totals_(other.totals_),
      volumes_(other.volumes_),
      evaluated_(other.evaluated_),
      current_(other.current_) {
  std::copy_n(other.with_orders_.get(), length(), with_orders_.get());
  std::copy_n(other.without_orders_.get(), length(), without_orders_.get());
}

bool Exposure::operator==(const Exposure& other) const {
  return totals_ == other.totals_ && volumes_ == other.volumes_ &&
         std::ranges::equal(changes(), other.changes()) &&
         std::equal(without_orders_.get(), without_orders_.get() + length(),
                    other.without_orders_.get());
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
  const Posting posting = PostingOf(holding);
  plimsoll::Post({with_orders_.get(), length()}, contribution.changes, posting, direction);
  if (holding != Holding::kOrder) {
    plimsoll::Post({without_orders_.get(), length()}, contribution.changes, posting, direction);
  }
  evaluated_ = false;
}

void Exposure::Reserve(const Contribution& order, const Evaluation& tried) {
  Post(order, Holding::kOrder, Direction::kOn);
  current_ = tried;
  evaluated_ = true;
}

const LimitParts& Exposure::Limit(Workspace& workspace) {
  if (!evaluated_) {
    current_ = Evaluate(market_->layout(), {with_orders_.get(), totals_, volumes_}, workspace);
    evaluated_ = true;
  }
  return current_.parts;
}

LimitParts Exposure::LimitWithoutOrders(Workspace& workspace) {
  if (totals_.open_orders == 0) return Limit(workspace);
  Trial trial{without_orders_.get(), totals_, volumes_, /*with_orders=*/false};
  trial.totals.orders = 0;
  return Evaluate(market_->layout(), trial, workspace).parts;
}

void Exposure::Prefetch() const {
  __builtin_prefetch(&current_.parts);
  __builtin_prefetch(current_.boundaries.data());
  __builtin_prefetch(volumes_.data());
  for (size_t line = 0; line < 16; ++line)
    __builtin_prefetch(with_orders_.get() + (line * kLineElements));
}

Evaluation Exposure::TryOrder(const Contribution& order, Workspace& workspace) const {
  // An order only lowers each scenario, so the edge of each tail can only move down.
  return Evaluate(market_->layout(),
                  {.sums = with_orders_.get(),
                   .totals = totals_,
                   .volumes = volumes_,
                   .added = &order,
                   .holding = Holding::kOrder,
                   .ceilings = evaluated_ ? current_.boundaries.data() : nullptr},
                  workspace);
}

LimitParts Exposure::TryTrade(const Contribution& trade, Workspace& workspace) const {
  const Trial trial{
      .sums = with_orders_.get(), .totals = totals_, .volumes = volumes_, .added = &trade};
  return Evaluate(market_->layout(), trial, workspace).parts;
}

LimitParts Exposure::Alone(const Market& market, const Contribution& trade, Workspace& workspace) {
  return Evaluate(market.layout(), {.sums = market.zeros(), .added = &trade}, workspace).parts;
}

Evaluation Exposure::Evaluate(const Layout& layout, const Trial& trial, Workspace& workspace) {
  Totals totals = trial.totals;
  if (trial.added != nullptr) AddTo(totals, *trial.added, trial.holding, 1);
  const Ticks unsettled = totals.trades + totals.orders;
  const Ticks event_base = layout.event_basis == EventBasis::kSinceClearing ? unsettled : 0;
  const Blend& change = trial.added != nullptr ? trial.added->changes : kNothing;

  Evaluation result{};
  LimitParts& parts = result.parts;
  parts.value = ToMoney(totals.collateral + unsettled);
  for (size_t i = 0; i < layout.segments.size(); ++i) {
    const Segment& segment = layout.segments[i];
    const Tail tail = FindTail(trial.sums, change, PostingOf(trial.holding),
                               {segment.begin, segment.count, segment.measure.rank(),
                                trial.ceilings != nullptr ? trial.ceilings[i] : kNoCeiling},
                               workspace.tail);
    result.boundaries[i] = tail.boundary;
    const Ticks measure = segment.measure.Of(tail);
    if (segment.set == SetKind::kEvent) {
      parts.event -= ToMoney(std::min<Ticks>(0, measure + event_base));
    } else {
      std::optional<Money>& figure = FigureOf(parts, segment.set);
      figure = figure.value_or(parts.value) + ToMoney(measure);
    }
  }
  std::optional<Money> lowest;
  for (const std::optional<Money>& figure : {parts.historical, parts.fhs, parts.hypothetical}) {
    if (figure) lowest = std::min(lowest.value_or(*figure), *figure);
  }
  parts.concentration = Concentration(layout, trial);
  parts.limit = lowest.value_or(parts.value) - parts.event - parts.concentration;
  return result;
}

Money Exposure::Concentration(const Layout& layout, const Trial& trial) {
  constexpr Int128 kScale = Int128{Decimal::kNanosPerUnit} * kNanosPerTick;
  Int128 charge = 0;  // in ticks x kScale
  for (size_t i = 0; i < layout.volumes.size(); ++i) {
    const VolumeProbe& probe = layout.volumes[i];
    Volume volume = trial.volumes.empty() ? Volume() : trial.volumes[i];
    if (!trial.with_orders) volume = {.held = volume.held};
    if (trial.added != nullptr) AddTo(volume, trial.added->Volume(probe), trial.holding, 1);
    const Ticks worst =
        std::max(std::abs(volume.held + volume.raising), std::abs(volume.held + volume.lowering));
    for (const ConcentrationLevel& level : probe.levels) {
      const Int128 excess = (Int128{worst} * kNanosPerTick) - level.above.nanos();
      if (excess > 0) charge += excess * level.rate.nanos();
    }
  }
  return charge == 0 ? Money() : ToMoney(-DivideDown(-charge, kScale));
}

}  // namespace plimsoll
