#include "plimsoll/engine/limit/scenario_sums.h"

#include <cstring>
#include <memory>

#include "plimsoll/engine/core/prefetch.h"

namespace plimsoll {
namespace {

constexpr Blend kNoBlend;
constexpr size_t kListEntryBytes = sizeof(Rough) + sizeof(uint32_t);
constexpr size_t kMostBytesAhead = 1'536;  // of one thing, to prefetch

Ticks Lowered(Ticks floor, Ticks fall) { return std::max(floor - fall, -kLargestGross); }

}  // namespace

size_t ScenarioSums::RoughLength(const RoughLayout& layout) {
  const size_t bytes = (layout.parts.size() * sizeof(State)) +
                       (layout.list_length * kListEntryBytes) + (layout.length * sizeof(Rough));
  return std::max(kLineElements, bytes / sizeof(Ticks));
}

ScenarioSums::ScenarioSums(const Market& market)
    : layout_(&market.layout()),
      rough_layout_(&market.rough_layout()),
      exact_(market.NewVector()),
      rough_(market.NewRoughVector()) {
  std::fill_n(exact_.get(), layout_->kept_length, 0);
  std::ranges::uninitialized_value_construct(states());
  PlaceLists();
}

ScenarioSums::ScenarioSums(const ScenarioSums& other, const Market& market)
    : layout_(other.layout_),
      rough_layout_(other.rough_layout_),
      exact_(market.NewVector()),
      rough_(market.NewRoughVector()),
      rough_is_current_(other.rough_is_current_),
      last_searched_(other.last_searched_),
      pending_count_(other.pending_count_) {
  std::copy_n(other.pending_.begin(), pending_count_, pending_.begin());
  std::copy_n(other.exact_.get(), layout_->kept_length, exact_.get());
  std::memcpy(rough_.get(), other.rough_.get(), RoughLength(*rough_layout_) * sizeof(Ticks));
  PlaceLists();
}

std::span<ScenarioSums::State> ScenarioSums::states() const {
  return {reinterpret_cast<State*>(rough_.get()), rough_layout_->parts.size()};
}

std::span<Rough> ScenarioSums::RoughOf(size_t segment) const {
  auto* lists = reinterpret_cast<std::byte*>(std::to_address(states().end()));
  const RoughLayout::Part& part = rough_layout_->parts[segment];
  return {
      reinterpret_cast<Rough*>(lists + (rough_layout_->list_length * kListEntryBytes)) + part.begin,
      part.count};
}

void ScenarioSums::PlaceLists() {
  auto* lists = reinterpret_cast<std::byte*>(std::to_address(states().end()));
  for (size_t i = 0; i < states().size(); ++i) {
    const RoughLayout::Part& part = rough_layout_->parts[i];
    Shortlist& list = states()[i].list;
    list.values = reinterpret_cast<Rough*>(lists + (part.list_begin * kListEntryBytes));
    list.places = reinterpret_cast<uint32_t*>(list.values + part.list_room);
  }
}

void ScenarioSums::Post(const Blend& blend, Posting posting, Direction direction) {
  if (blend.bound == 0) return;
  for (size_t i = 0; i < states().size(); ++i) {
    if (!Touches(blend.used(), i)) continue;
    State& state = states()[i];
    state.floor = Lowered(state.floor, LargestFall(blend, posting, direction, i));
    state.floor_is_measure = false;
    state.listed = false;
  }
  const std::optional<StandardChange> change =
      rough_is_current_ ? StandardChange::Of(blend, posting, direction) : std::nullopt;
  if (change && Defer(*change)) {
    for (const auto& [begin, end] : rough_layout_->exact_only)
      plimsoll::Post({exact_.get(), end}, blend, posting, direction, begin);
    return;
  }
  plimsoll::Post({exact_.get(), layout_->kept_length}, blend, posting, direction);
  rough_is_current_ = false;
  if (change) Roughen();  // while the vector is in the cache
}

bool ScenarioSums::Fits(size_t segment, const RoughChange& change) {
  int& largest = states()[segment].largest;
  if (largest + change.largest() > kLargestRough) largest = LargestRough(RoughOf(segment));
  return largest + change.largest() <= kLargestRough;
}

bool ScenarioSums::Defer(const StandardChange& change) {
  const std::span pending(pending_.data(), pending_count_);
  const auto undone = std::ranges::find_if(
      pending, [&](const StandardChange& other) { return change.Undoes(other); });
  if (undone == pending.end() && pending_count_ == kMostPending) return false;
  for (size_t i = 0; i < states().size(); ++i) {
    if (!rough_layout_->parts[i].is_rough() || !Touches(change.terms, i)) continue;
    State& state = states()[i];
    const std::optional<RoughChange> rough =
        RoughChange::Of(change, i, *rough_layout_, state.shift);
    if (!rough || !Fits(i, *rough)) return false;
    state.largest += rough->largest();
    // The same whole numbers come off that went on, and their error with them.
    state.error += undone != pending.end() ? -rough->error : rough->error;
    AddRough(RoughOf(i), RoughOf(i).data(), rough->blend, change.direction);
  }
  if (undone != pending.end()) {
    *undone = pending_[--pending_count_];
  } else {
    pending_[pending_count_++] = change;
  }
  return true;
}

void ScenarioSums::Flush() {
  for (; pending_count_ > 0; rough_is_current_ = false) {
    const StandardChange& change = pending_[--pending_count_];
    const Blend blend = change.ToBlend();
    for (size_t i = 0; i < states().size(); ++i) {
      if (!rough_layout_->parts[i].is_rough() || !Touches(change.terms, i)) continue;
      const Segment& segment = layout_->segments[i];
      plimsoll::Post({exact_.get(), segment.begin + RoundUpToLine(segment.count)}, blend,
                     change.posting, change.direction, segment.begin);
    }
  }
}

void ScenarioSums::Roughen() {
  Flush();
  for (size_t i = 0; i < states().size(); ++i) {
    if (!rough_layout_->parts[i].is_rough()) continue;
    const Segment& segment = layout_->segments[i];
    const int shift =
        plimsoll::Roughen({exact_.get() + segment.begin, segment.count}, RoughOf(i).data());
    const int largest = LargestRough(RoughOf(i));
    State& state = states()[i];
    // The old ceiling is still the best guess at the new one.
    state.list.ceiling = static_cast<int>(
        std::clamp<double>(std::ldexp(state.list.ceiling, state.shift - shift), -largest, largest));
    state.shift = shift;
    state.error = kErrorOfStep / 2;
    state.largest = largest;
    state.listed = false;
  }
  rough_is_current_ = true;
}

std::span<const Ticks> ScenarioSums::Exact() {
  if (pending_count_ > 0) Roughen();
  return {exact_.get(), layout_->kept_length};
}

Ticks ScenarioSums::Floor(size_t segment, const Blend* added, Posting posting) const {
  return Lowered(states()[segment].floor,
                 added != nullptr ? LargestFall(*added, posting, Direction::kOn, segment) : 0);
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
  if (!std::exchange(state.listed, true)) {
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

Ticks ScenarioSums::Measure(size_t segment, const Blend* added, Posting posting,
                            Workspace& workspace) {
  State& state = states()[segment];
  if (added != nullptr && !Touches(added->used(), segment)) added = nullptr;
  if (added == nullptr && state.floor_is_measure) return state.floor;

  const Segment& measured = layout_->segments[segment];
  std::optional<Tail> tail;
  Ticks ceiling = kNoCeiling;
  if (rough_layout_->parts[segment].is_rough()) {
    const std::optional<StandardChange> trial =
        added != nullptr ? StandardChange::Of(*added, posting) : std::nullopt;
    if (added == nullptr || trial) tail = Search(segment, trial ? &*trial : nullptr, workspace);
    if (!tail) {
      // Losses can only move the edge down.
      if (posting == Posting::kLossesOnly && rough_is_current_ && state.listed &&
          state.list.edge < state.list.ceiling) {
        ceiling = Ticks{state.list.edge + MarginFor(state.error)} * (Ticks{1} << state.shift);
      }
      ++workspace.exact_passes;
      Flush();
    }
  }
  const Ticks measure =
      tail ? measured.measure.Of(*tail)
           : MeasureByPass(measured, exact_.get(), added, posting, workspace, ceiling);
  if (added == nullptr) {
    state.floor = measure;
    state.floor_is_measure = true;
  }
  return measure;
}

[[gnu::flatten]] void ScenarioSums::Prefetch() const {
  PrefetchBytes(rough_.get(), std::min(states().size_bytes(), kMostBytesAhead));
  if (rough_layout_->length > 0) {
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

Ticks MeasureByPass(const Segment& segment, const Ticks* sums, const Blend* added, Posting posting,
                    Workspace& workspace, Ticks ceiling) {
  const Blend& change = added != nullptr ? *added : kNoBlend;
  if (segment.measure.rank() == 1) {
    return Lowest(sums, change, posting, segment.begin, segment.count);
  }
  return segment.measure.Of(
      FindTail(sums, change, posting,
               {segment.begin, segment.count, segment.measure.rank(), ceiling}, workspace.tail));
}

Ticks MeasureAlone(const Market& market, size_t segment, const Blend& blend, Workspace& workspace) {
  if (!Touches(blend.used(), segment)) return 0;
  const Segment& measured = market.layout().segments[segment];
  const RoughLayout::Part& part = market.rough_layout().parts[segment];
  const std::optional<StandardChange> trial =
      part.is_rough() ? StandardChange::Of(blend, Posting::kWhole) : std::nullopt;
  if (trial) {
    double largest = 1;
    for (const Blend::Term& term : trial->terms)
      largest += std::abs(term.weight) * term.sketch->extents[segment].step * kLargestRough;
    const int shift = std::max(0, std::ilogb(largest) - 13);  // so that it stays below 2^14 steps
    const std::optional<RoughChange> change =
        RoughChange::Of(*trial, segment, market.rough_layout(), shift);
    const std::optional<Tail> tail =
        !change ? std::nullopt
                : workspace.search.FromAll(
                      measured, {market.rough_zeros() + part.begin, part.count}, -change->fall / 6,
                      change->error, *change, {market.zeros(), {}, &*trial});
    if (tail) return measured.measure.Of(*tail);
  }
  return MeasureByPass(measured, market.zeros(), &blend, Posting::kWhole, workspace);
}

}  // namespace plimsoll
