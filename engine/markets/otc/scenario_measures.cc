// Measuring the segments of a code's vectors.

#include <utility>

#include "plimsoll/engine/core/prefetch.h"
#include "plimsoll/engine/markets/otc/scenario_sums.h"

namespace plimsoll {
namespace {

constexpr Blend kNoBlend;
constexpr size_t kMostBytesAhead = 1'536;  // No more of any one array is prefetched.

std::optional<Tail> PruneAlone(const OtcMarket& market, size_t segment, const Blend& blend,
                               Counting counting, Workspace& workspace) {
  const RoughLayout::Part& part = market.rough_layout().parts[segment];
  const std::span zeros(market.rough_zeros() + part.begin, part.count);
  if (blend.formula != nullptr) {
    return workspace.bound_search.FromAll({.segment = segment,
                                           .rough = zeros.data(),
                                           .exact = market.zeros(),
                                           .trial = &blend,
                                           .counting = counting},
                                          workspace.formula.runner());
  }
  const std::optional<StandardChange> trial = StandardChange::Of(blend, counting);
  if (!trial) return std::nullopt;
  double largest = 1;
  for (const Blend::Term& term : trial->terms)
    largest += std::abs(term.weight) * term.sketch->extents[segment].step * kLargestRough;
  // The shift keeps `largest` below 2^14 steps.
  const int shift = std::max(0, std::ilogb(largest) - 13);
  const std::optional<RoughChange> change =
      RoughChange::Of(*trial, segment, market.rough_layout(), shift);
  if (!change) return std::nullopt;
  return workspace.search.FromAll(market.layout().segments[segment], zeros, -change->fall / 6,
                                  change->error, *change, {market.zeros(), {}, &*trial});
}

}  // namespace

Ticks ScenarioSums::Floor(size_t segment, const Blend* added, Counting counting) const {
  return Lowered(states()[segment].floor,
                 added != nullptr ? LargestFall(*added, counting, Direction::kOn, segment) : 0);
}

void ScenarioSums::RaiseFloor(size_t segment, Ticks floor) {
  State& state = states()[segment];
  state.floor = std::max(state.floor, floor);
}

std::optional<Tail> ScenarioSums::Search(size_t segment, const StandardChange* trial,
                                         Workspace& workspace) {
  if (!rough_is_current_) Roughen();
  const Segment& searched = layout_->segments[segment];
  const size_t rank = searched.measure.rank();
  State& state = states()[segment];
  last_searched_ = static_cast<uint8_t>(segment);
  const ExactValues exact{exact_.get(), {pending_.data(), pending_count_}, trial};
  std::optional<RoughChange> change;

  if (trial != nullptr) {
    change = RoughChange::Of(*trial, segment, *rough_layout_, state.shift);
    if (!change || !Fits(segment, *change)) return std::nullopt;
  }
  const RoughError error = state.error + (change ? change->error : 0);
  if (!std::exchange(state.list_is_current, true)) {
    workspace.search.Fill(state.list, RoughOf(segment), rank, (2 * rank) + 8,
                          rough_layout_->parts[segment].list_room);
  }
  const std::optional<Tail> tail =
      workspace.search.FromList(searched, state.list, error, change ? &*change : nullptr, exact);
  if (tail || !change) return tail;
  ++workspace.rough_passes;
  return workspace.search.FromAll(searched, RoughOf(segment),
                                  std::min(state.list.edge, state.list.ceiling), error, *change,
                                  exact);
}

std::optional<Tail> ScenarioSums::SearchBounds(size_t segment, const Blend* trial,
                                               Counting counting, Workspace& workspace) {
  if (!rough_is_current_) Roughen();
  State& state = states()[segment];
  if (std::exchange(last_searched_, static_cast<uint8_t>(segment)) != segment || unposted_.empty())
    watchlists_.Prefetch(segment);
  const BoundedSums sums{segment,
                         RoughOf(segment).data(),
                         state.shift,
                         state.error,
                         exact_.get(),
                         {pending_.data(), pending_count_},
                         unposted_.empty() ? nullptr : &unposted_,
                         trial,
                         counting};
  BoundSearch& search = workspace.bound_search;
  FormulaRunner& runner = workspace.formula.runner();
  if (!std::exchange(state.watchlist_is_current, true)) search.Refresh(sums, watchlists_, runner);
  if (std::optional<Tail> tail = search.FromList(sums, watchlists_, runner)) return tail;
  ++workspace.rough_passes;
  return search.FromAll(sums, runner);
}

std::optional<Tail> ScenarioSums::Prune(size_t segment, const Blend* added, Counting counting,
                                        Workspace& workspace) {
  if (added != nullptr && added->formula != nullptr) {
    if (std::optional<Tail> tail = SearchBounds(segment, added, counting, workspace)) return tail;
    if (unposted_.empty()) return std::nullopt;
    // Perhaps only the trial's bounds were too wide. Pricing it beats pricing every open order.
    added->formula->ValueSegment(segment);
    Blend priced = *added;
    priced.formula = nullptr;
    return SearchBounds(segment, &priced, counting, workspace);
  }
  if (!unposted_.empty()) return SearchBounds(segment, added, counting, workspace);
  if (added == nullptr) return Search(segment, nullptr, workspace);
  const std::optional<StandardChange> trial = StandardChange::Of(*added, counting);
  return trial ? Search(segment, &*trial, workspace) : std::nullopt;
}

Ticks ScenarioSums::Measure(size_t segment, const Blend* added, Counting counting,
                            Workspace& workspace) {
  State& state = states()[segment];
  if (added != nullptr && !Touches(*added, segment)) added = nullptr;
  if (added == nullptr && state.floor_is_measure) return state.floor;

  const Segment& measured = layout_->segments[segment];
  std::optional<Tail> tail;
  Ticks ceiling = kNoCeiling;
  if (rough_layout_->parts[segment].is_rough()) {
    tail = Prune(segment, added, counting, workspace);
    if (!tail) {
      // Adding only losses can only lower the tail's edge, so the edge before is a ceiling.
      if (counting == Counting::kLossesOnly && rough_is_current_ && state.list_is_current &&
          state.list.edge < state.list.ceiling) {
        ceiling = Ticks{state.list.edge + StepsAroundEdge(state.error)} * (Ticks{1} << state.shift);
      }
      ++workspace.exact_passes;
      Flush();
      PostUnposted(workspace.formula.runner());
    }
  }
  const Ticks measure =
      tail ? measured.measure.Of(*tail)
           : MeasureByPass(*layout_, segment, exact_.get(), added, counting, workspace, ceiling);
  if (added == nullptr) {
    state.floor = measure;
    state.floor_is_measure = true;
  }
  return measure;
}

[[gnu::flatten]] void ScenarioSums::Prefetch() const {
  PrefetchBytes(rough_.get(), std::min(states().size_bytes(), kMostBytesAhead));
  if (!unposted_.empty()) {
    watchlists_.Prefetch(last_searched_);
    unposted_.Prefetch(last_searched_);
  } else if (rough_layout_->length > 0) {
    const RoughLayout::Part& part = rough_layout_->parts[last_searched_];
    const auto* lists = reinterpret_cast<const std::byte*>(std::to_address(states().end()));
    PrefetchBytes(lists + (part.list_begin * kListEntryBytes),
                  std::min(part.list_room * kListEntryBytes, 2 * kMostBytesAhead));
  }
  if (!rough_layout_->exact_only.empty()) {
    const auto [begin, end] = rough_layout_->exact_only.back();
    PrefetchBytes(exact_.get() + begin, std::min((end - begin) * sizeof(Ticks), kMostBytesAhead));
  }
  PrefetchBytes(pending_.data(), pending_count_ * sizeof(StandardChange));
}

Ticks MeasureByPass(const Layout& layout, size_t index, const Ticks* sums, const Blend* added,
                    Counting counting, Workspace& workspace, Ticks ceiling) {
  const Segment& segment = layout.segments[index];
  const Blend& change = added != nullptr ? *added : kNoBlend;
  if (change.formula != nullptr) {
    if (segment.measure.rank() == 1 && segment.count < kShortestRoughSegment)
      return change.formula->LowestIn(index, sums, change, counting);
    change.formula->ValueSegment(index);
  }
  if (segment.measure.rank() == 1) {
    return Lowest(sums, change, counting, segment.begin, segment.count);
  }
  return segment.measure.Of(
      FindTail(sums, change, counting,
               {segment.begin, segment.count, segment.measure.rank(), ceiling}, workspace.tail));
}

Ticks MeasureAlone(const OtcMarket& market, size_t segment, const Blend& blend, Counting counting,
                   Workspace& workspace) {
  if (!Touches(blend, segment)) return 0;
  const Segment& measured = market.layout().segments[segment];
  if (market.rough_layout().parts[segment].is_rough()) {
    if (const std::optional<Tail> tail = PruneAlone(market, segment, blend, counting, workspace))
      return measured.measure.Of(*tail);
  }
  return MeasureByPass(market.layout(), segment, market.zeros(), &blend, counting, workspace);
}

}  // namespace plimsoll
