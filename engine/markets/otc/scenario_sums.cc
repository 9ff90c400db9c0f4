// Keeping a code's vectors. Their measures are in scenario_measures.cc.

#include "plimsoll/engine/markets/otc/scenario_sums.h"

#include <cstring>
#include <memory>
#include <utility>

namespace plimsoll {
namespace {

constexpr int kMostTradesRoughly = 10;  // Each trade adds to the rough copy's error.

}  // namespace

size_t ScenarioSums::RoughLength(const RoughLayout& layout) {
  const size_t bytes = (layout.parts.size() * sizeof(State)) +
                       (layout.list_length * kListEntryBytes) + (layout.length * sizeof(Rough));
  return std::max(kLineElements, bytes / sizeof(Ticks));
}

ScenarioSums::ScenarioSums(const OtcMarket& market)
    : market_(&market),
      layout_(&market.layout()),
      rough_layout_(&market.rough_layout()),
      exact_(market.NewVector()),
      rough_(market.NewRoughVector()),
      without_orders_(market.NewVector()),
      unposted_(market),
      watchlists_(market.rough_layout()) {
  std::fill_n(exact_.get(), layout_->kept_length, 0);
  for (const auto& [begin, end] : rough_layout_->exact_only)
    std::fill(&without_orders_[begin], without_orders_.get() + end, 0);
  std::ranges::uninitialized_value_construct(states());
  PlaceLists();
}

ScenarioSums::ScenarioSums(const ScenarioSums& other)
    : market_(other.market_),
      layout_(other.layout_),
      rough_layout_(other.rough_layout_),
      exact_(market_->NewVector()),
      rough_(market_->NewRoughVector()),
      without_orders_(market_->NewVector()),
      separate_(other.separate_),
      rough_is_current_(other.rough_is_current_),
      last_searched_(other.last_searched_),
      trades_since_roughening_(other.trades_since_roughening_),
      pending_count_(other.pending_count_),
      unposted_(other.unposted_),
      watchlists_(other.watchlists_) {
  std::copy_n(other.pending_.begin(), pending_count_, pending_.begin());
  std::copy_n(other.exact_.get(), layout_->kept_length, exact_.get());
  std::memcpy(without_orders_.get(), other.without_orders_.get(),
              layout_->kept_length * sizeof(Ticks));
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

void ScenarioSums::Post(const Blend& blend, Counting counting, Direction direction) {
  if (blend.bound == 0) return;
  for (size_t i = 0; i < states().size(); ++i) {
    if (!Touches(blend, i)) continue;
    State& state = states()[i];
    state.floor = Lowered(state.floor, LargestFall(blend, counting, direction, i));
    state.floor_is_measure = false;
    state.list_is_current = state.watchlist_is_current = false;
  }
  if (blend.formula != nullptr) {
    if (counting == Counting::kLossesOnly && PostUnpriced(blend, direction)) return;
    blend.formula->ValueEverywhere(0);
  }
  const std::optional<StandardChange> change = StandardChange::Of(blend, counting, direction);
  const bool was_current = rough_is_current_;
  if (change && counting == Counting::kLossesOnly && was_current && Defer(*change)) {
    return PostShort(exact_.get(), blend, counting, direction);
  }
  if (counting == Counting::kLossesOnly) {
    Separate();
  } else if (separate_) {
    plimsoll::Post({without_orders_.get(), layout_->kept_length}, blend, counting, direction);
  } else {
    PostShort(without_orders_.get(), blend, counting, direction);
  }
  plimsoll::Post({exact_.get(), layout_->kept_length}, blend, counting, direction);
  if (!change || !was_current) {
    rough_is_current_ = false;
  } else if (!rough_is_current_ || ++trades_since_roughening_ > kMostTradesRoughly ||
             !AddRoughly(*change, false)) {
    Roughen();  // It is cheapest now, while the exact vector is in the cache.
  }
}

bool ScenarioSums::PostUnpriced(const Blend& order, Direction direction) {
  if (!(direction == Direction::kOn ? unposted_.Add(order) : unposted_.Remove(order))) return false;
  const auto post = [&](size_t begin, size_t end) {
    plimsoll::Post({exact_.get(), end}, order, Counting::kLossesOnly, direction, begin);
  };
  for (size_t i = 0; i < states().size(); ++i) {
    if (rough_layout_->parts[i].is_rough() || !Touches(order, i)) continue;
    const Segment& segment = layout_->segments[i];
    order.formula->ValueSegment(i);
    post(segment.begin, segment.begin + RoundUpToLine(segment.count));
  }
  order.formula->ValueRange(layout_->extra_begin, layout_->kept_length);
  post(layout_->extra_begin, layout_->kept_length);
  return true;
}

void ScenarioSums::PostShort(Ticks* sums, const Blend& blend, Counting counting,
                             Direction direction) const {
  for (const auto& [begin, end] : rough_layout_->exact_only)
    plimsoll::Post({sums, end}, blend, counting, direction, begin);
}

void ScenarioSums::Separate() {
  if (std::exchange(separate_, true)) return;
  for (size_t i = 0; i < states().size(); ++i) {
    const Segment& segment = layout_->segments[i];
    if (rough_layout_->parts[i].is_rough())
      std::copy_n(&exact_[segment.begin], RoundUpToLine(segment.count),
                  &without_orders_[segment.begin]);
  }
}

const Ticks* ScenarioSums::WithoutOrders(size_t segment) const {
  return separate_ || !rough_layout_->parts[segment].is_rough() ? without_orders_.get()
                                                                : exact_.get();
}

void ScenarioSums::NoteNoOrders() {
  if (pending_count_ == 0) separate_ = false;
}

void ScenarioSums::DropOrders() {
  pending_count_ = 0;
  unposted_ = UnpostedOrders(*market_);
  if (std::exchange(separate_, false)) {
    std::copy_n(without_orders_.get(), layout_->kept_length, exact_.get());
  } else {
    for (const auto& [begin, end] : rough_layout_->exact_only)
      std::copy(&without_orders_[begin], without_orders_.get() + end, &exact_[begin]);
  }
  // An order only ever lowers a result, so each floor still holds.
  for (State& state : states()) state.floor_is_measure = false;
  Roughen();
}

bool ScenarioSums::SameAs(ScenarioSums& other) {
  if (!std::ranges::equal(Exact(), other.Exact())) return false;
  for (size_t i = 0; i < states().size(); ++i) {
    const Segment& segment = layout_->segments[i];
    const Ticks* own = WithoutOrders(i) + segment.begin;
    if (!std::equal(own, own + segment.count, other.WithoutOrders(i) + segment.begin)) return false;
  }
  return true;
}

bool ScenarioSums::Fits(size_t segment, const RoughChange& change) {
  int& largest = states()[segment].largest;
  if (largest + change.largest() > kLargestRough) largest = LargestRough(RoughOf(segment));
  return largest + change.largest() <= kLargestRough;
}

bool ScenarioSums::AddRoughly(const StandardChange& change, bool undoes) {
  for (size_t i = 0; i < states().size(); ++i) {
    if (!rough_layout_->parts[i].is_rough() || !Touches(change.terms, i)) continue;
    State& state = states()[i];
    const std::optional<RoughChange> rough =
        RoughChange::Of(change, i, *rough_layout_, state.shift);
    if (!rough || !Fits(i, *rough)) return rough_is_current_ = false;
    state.largest += rough->largest();
    // Undoing a change takes off the same whole numbers that went on, and so removes their error.
    state.error += undoes ? -rough->error : rough->error;
    AddRough(RoughOf(i), RoughOf(i).data(), rough->blend, change.direction);
  }
  return true;
}

bool ScenarioSums::Defer(const StandardChange& change) {
  const std::span pending(pending_.data(), pending_count_);
  const auto undone = std::ranges::find_if(
      pending, [&](const StandardChange& other) { return change.Undoes(other); });
  if (undone == pending.end() && pending_count_ == kMostPending) {
    Flush();
    return false;
  }
  if (!AddRoughly(change, undone != pending.end())) return false;
  if (undone != pending.end()) {
    *undone = pending_[--pending_count_];
  } else {
    pending_[pending_count_++] = change;
  }
  return true;
}

void ScenarioSums::Flush() {
  if (pending_count_ > 0) Separate();
  for (; pending_count_ > 0; rough_is_current_ = false) {
    const StandardChange& change = pending_[--pending_count_];
    const Blend blend = change.ToBlend();
    for (size_t i = 0; i < states().size(); ++i) {
      if (!rough_layout_->parts[i].is_rough() || !Touches(change.terms, i)) continue;
      const Segment& segment = layout_->segments[i];
      plimsoll::Post({exact_.get(), segment.begin + RoundUpToLine(segment.count)}, blend,
                     change.counting, change.direction, segment.begin);
    }
  }
}

void ScenarioSums::PostUnposted(FormulaRunner& runner) {
  if (unposted_.empty()) return;
  Separate();
  unposted_.PostAllTo(exact_.get(), runner);
  rough_is_current_ = false;
}

void ScenarioSums::Roughen() {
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
    state.list_is_current = state.watchlist_is_current = false;
  }
  rough_is_current_ = true;
  trades_since_roughening_ = 0;
  if (std::ranges::all_of(std::span(pending_).first(pending_count_),
                          [&](const StandardChange& change) { return AddRoughly(change, false); }))
    return;
  Flush();
  Roughen();
}

std::span<const Ticks> ScenarioSums::Exact() {
  if (pending_count_ > 0 || !unposted_.empty()) {
    Flush();
    PostUnposted(market_->LeaseWorkspace()->formula.runner());
    Roughen();
  }
  return {exact_.get(), layout_->kept_length};
}

}  // namespace plimsoll
