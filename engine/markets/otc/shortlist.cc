#include "plimsoll/engine/markets/otc/shortlist.h"

#include <cmath>
#include <numeric>

#include "plimsoll/engine/markets/otc/order_formula.h"

namespace plimsoll {
namespace {

constexpr int kBelowAll = -kLargestRough - 1;
constexpr int kAboveAll = kLargestRough + 1;
constexpr double kWeightUnit = 32'768;

void AddSwing(const Blend::Term& term, size_t segment, Swing& swing) {
  const UnitSketch::Extent& extent = term.sketch->extents[segment];
  const double one = term.weight * extent.lowest;
  const double other = term.weight * extent.highest;
  swing.fall -= std::min(one, other);
  swing.rise += std::max(one, other);
}

void Pad(Shortlist& list) {
  std::fill(list.values + list.count, list.values + RoundUpToBlock(list.count), kRoughPadding);
}

}  // namespace

std::optional<StandardChange> StandardChange::Of(const Blend& blend, Counting counting,
                                                 Direction direction) {
  if (blend.count == 0 || blend.count > 2) return std::nullopt;
  const Blend::Term& first = blend.terms[0];
  const Blend::Term second =
      blend.count == 2 ? blend.terms[1] : Blend::Term{first.changes, 0, first.sketch};
  if (first.sketch == nullptr || second.sketch == nullptr) return std::nullopt;
  return StandardChange{{first, second}, counting, direction};
}

Blend StandardChange::ToBlend() const {
  Blend blend;
  for (const Blend::Term& term : terms)
    blend.Add(term.changes, term.sketch->largest, term.weight, term.sketch);
  return blend;
}

bool Touches(std::span<const Blend::Term> terms, size_t segment) {
  return std::ranges::any_of(terms, [&](const Blend::Term& term) {
    return term.weight != 0 &&
           (term.sketch == nullptr ||
            term.sketch->extents[segment].lowest < term.sketch->extents[segment].highest);
  });
}

bool Touches(const Blend& blend, size_t segment) {
  return blend.formula != nullptr ? blend.formula->Touches(segment)
                                  : Touches(blend.used(), segment);
}

Ticks LargestFall(const Blend& blend, Counting counting, Direction direction, size_t segment) {
  if (blend.count == 0 || (counting == Counting::kLossesOnly && direction == Direction::kOff))
    return 0;
  Swing swing;
  if (blend.formula != nullptr) {
    swing = blend.formula->SwingIn(blend, segment);
  } else {
    for (const Blend::Term& term : blend.used()) {
      if (term.sketch == nullptr) return RoundTicks(blend.bound) + 1;
      AddSwing(term, segment, swing);
    }
  }
  // Rounding is monotonic, so no scenario's rounded change can pass this rounded bound.
  return RoundTicks(direction == Direction::kOn ? swing.fall : swing.rise);
}

std::optional<RoughChange> RoughChange::Of(const StandardChange& change, size_t segment,
                                           const RoughLayout& layout, int shift) {
  const double steps_in_tick = 1 / static_cast<double>(uint64_t{1} << static_cast<unsigned>(shift));
  RoughChange out{.blend = {.counting = change.counting}};
  double error = steps_in_tick / 2;  // The exact change is itself rounded, by up to half a tick.
  Swing swing;
  for (size_t t = 0; t < change.terms.size(); ++t) {
    const Blend::Term& term = change.terms[t];
    const double weight = term.weight * term.sketch->extents[segment].step * steps_in_tick;
    if (!(std::abs(weight) < 0.999)) return std::nullopt;
    out.blend.units[t] = term.sketch->values() + layout.parts[segment].begin;
    out.blend.weights[t] = static_cast<Rough>(std::lrint(weight * kWeightUnit));
    // Errors come from rounding the unit vector, the weight and their product.
    error +=
        (std::abs(weight) / 2) +
        (std::abs((weight * kWeightUnit) - out.blend.weights[t]) * (kLargestRough / kWeightUnit)) +
        0.5;
    AddSwing(term, segment, swing);
  }
  out.fall = static_cast<int>((swing.fall * steps_in_tick) + error) + 1;
  out.rise = static_cast<int>((swing.rise * steps_in_tick) + error) + 1;
  // The sum of the terms must fit before its gains are dropped.
  if (out.largest() > kLargestRough) return std::nullopt;
  if (change.counting == Counting::kLossesOnly) out.rise = 0;
  out.error = static_cast<int>(error * kErrorOfStep) + 2;
  return out;
}

TailSearch::TailSearch(const RoughLayout& layout) : tried_(layout.length / kRoughBlock) {
  for (const RoughLayout::Part& part : layout.parts) room_ = std::max(room_, 2 * part.list_room);
  list_values_.resize(room_ / kRoughBlock);
  list_places_.resize(room_);
  found_.resize(room_ + kRoughBlock);
  exact_.resize(room_);
}

void TailSearch::Fill(Shortlist& list, std::span<const Rough> values, size_t rank, size_t least,
                      size_t room) {
  const auto find = [&] { return FindBetween(values, kBelowAll, list.ceiling, found_).between; };
  size_t count = find();
  if (count < least || count > room) {
    int too_low = kBelowAll;
    int too_high = kAboveAll + 1;
    for (int stride = std::max(std::abs(list.ceiling) / 8, 16); count < least || count > room;
         stride = std::min(2 * stride, kLargestRough)) {
      (count < least ? too_low : too_high) = list.ceiling;
      const int middle = std::midpoint(too_low, too_high);
      list.ceiling =
          count < least ? std::min(too_low + stride, middle) : std::max(too_high - stride, middle);
      if (middle == too_low) break;
      count = CountBelow(values, list.ceiling);
    }
    count = find();
  }
  list.count = static_cast<uint32_t>(count);
  int lowest = list.ceiling;
  for (size_t i = 0; i < count; ++i) {
    list.places[i] = found_[i];
    list.values[i] = values[found_[i]];
    lowest = std::min<int>(lowest, list.values[i]);
  }
  Pad(list);
  list.edge = count < rank ? kAboveAll : NthSmallest(list.padded(), rank, lowest, list.ceiling - 1);
}

std::optional<Tail> TailSearch::FromList(const Segment& segment, const Shortlist& list,
                                         RoughError error, const RoughChange* change,
                                         const ExactValues& exact) {
  const int steps = StepsAroundEdge(error);
  const int reach = steps + (change != nullptr ? change->fall + change->rise : 0);
  if (list.edge + reach >= list.ceiling) return std::nullopt;
  const size_t rank = segment.measure.rank();
  if (change == nullptr) return FindExactly(segment, list, rank, steps, exact);

  // What lies well below the edge stays in the tail, and a value at risk needs only its count.
  const Found near =
      FindBetween(list.padded(), segment.measure.needs_sum() ? kBelowAll : list.edge - reach,
                  list.edge + reach + 1, found_);
  Shortlist tried{list_values_.front().values.data(), list_places_.data(),
                  static_cast<uint32_t>(near.between)};
  for (size_t i = 0; i < near.between; ++i) {
    tried.places[i] = list.places[found_[i]];
    tried.values[i] =
        static_cast<Rough>(list.values[found_[i]] + change->blend.At(tried.places[i]));
  }
  Pad(tried);
  tried.edge = NthSmallest(tried.padded(), rank - near.below, list.edge - change->fall,
                           list.edge + change->rise);
  return FindExactly(segment, tried, rank - near.below, steps, exact);
}

std::optional<Tail> TailSearch::FromAll(const Segment& segment, std::span<const Rough> values,
                                        int ceiling, RoughError error, const RoughChange& change,
                                        const ExactValues& exact) {
  const std::span sums(tried_.front().values.data(), values.size());
  AddRough(sums, values.data(), change.blend, Direction::kOn);
  const size_t rank = segment.measure.rank();
  Shortlist tried{list_values_.front().values.data(), list_places_.data(), 0, ceiling};
  Fill(tried, sums, rank, rank + (rank / 4) + 8, std::min(room_, (4 * rank) + 32));
  if (tried.edge + StepsAroundEdge(error) >= tried.ceiling) return std::nullopt;
  return FindExactly(segment, tried, rank, StepsAroundEdge(error), exact);
}

Tail TailSearch::FindExactly(const Segment& segment, const Shortlist& list, size_t rank, int steps,
                             const ExactValues& exact) {
  const auto work_out = [&](int low, int high) {
    const Found found = FindBetween(list.padded(), low, high, found_);
    const std::span places(found_.data(), found.between);
    for (size_t i = 0; i < places.size(); ++i) {
      places[i] = static_cast<uint32_t>(segment.begin + list.places[places[i]]);
      exact_[i] = exact.sums[places[i]] + (exact.trial != nullptr ? exact.trial->At(places[i]) : 0);
    }
    for (const StandardChange& change : exact.pending) {
      for (size_t i = 0; i < places.size(); ++i) exact_[i] += change.At(places[i]);
    }
    return found;
  };
  const auto sum_of = [&](size_t count) {
    return std::accumulate(exact_.data(), exact_.data() + count, Int128());
  };

  const Int128 well_below =
      segment.measure.needs_sum() ? sum_of(work_out(kBelowAll, list.edge - steps).between) : 0;
  const Found near = work_out(list.edge - steps, list.edge + steps + 1);
  const size_t before = rank - near.below - 1;
  std::nth_element(exact_.data(), exact_.data() + before, exact_.data() + near.between);
  return {exact_[before], well_below + sum_of(before)};
}

}  // namespace plimsoll
