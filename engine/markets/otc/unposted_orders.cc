#include "plimsoll/engine/markets/otc/unposted_orders.h"

#include <absl/hash/hash.h>

#include <algorithm>
#include <cstring>

#include "plimsoll/engine/core/prefetch.h"
#include "plimsoll/engine/markets/otc/otc_market.h"

namespace plimsoll {
namespace {

// The bounds count in steps, in 32 bits. A step is chosen so that an order takes a usual number of
// them, which leaves room to grow. The bounds are worked out again with another step if they could
// overflow, or once they are so small that steps would blur them.
constexpr int64_t kMostSteps = int64_t{15} << 27U;
constexpr double UsualSteps(size_t orders) {
  return std::min(0x1p18 * static_cast<double>(orders), 0x1p27);
}
constexpr double FewestSteps(size_t orders) {
  return std::min(0x1p12 * static_cast<double>(orders), 0x1p24);
}
// With more orders than this, choosing another step takes longer than pricing one order in full.
constexpr size_t kFewOrders = 32;

size_t KeyOf(const Formula& formula, const LegWeights& weights) {
  return absl::HashOf(weights.of_leg, weights.bound, formula.legs.front().today);
}

template <typename Element>
size_t BytesOfElements(const std::vector<Element>& elements) {
  return elements.size() * sizeof(Element);
}

size_t BytesOfLists(const Formula& formula, const OrderEstimate& estimate) {
  return BytesOfElements(formula.columns) + BytesOfElements(formula.log_discounts) +
         BytesOfElements(formula.flows) + BytesOfElements(estimate.columns) +
         BytesOfElements(estimate.parts) + BytesOfElements(estimate.slopes) +
         BytesOfElements(estimate.bends);
}

[[gnu::always_inline]] inline void PrefetchLists(const Formula& formula) {
  __builtin_prefetch(formula.columns.data());
  PrefetchBytes(formula.log_discounts.data(), BytesOfElements(formula.log_discounts));
  PrefetchBytes(formula.flows.data(), BytesOfElements(formula.flows));
}

}  // namespace

UnpostedOrders::UnpostedOrders(const UnpostedOrders& other) : market_(other.market_) {
  if (other.empty()) return;
  orders_ = other.orders_;
  keys_ = other.keys_;
  bytes_of_orders_ = other.bytes_of_orders_;
  bounds_ = market_->NewBoundsVector();
  std::memcpy(bounds_.get(), other.bounds_.get(), length() * sizeof(Ticks));
  shift_ = other.shift_;
  steps_ = other.steps_;
  known_ = other.known_;
  known_counts_ = other.known_counts_;
  changes_ = other.changes_;
}

size_t UnpostedOrders::length() const { return market_->rough_layout().length; }

size_t UnpostedOrders::bytes() const {
  return bounds_ ? (length() * sizeof(Ticks)) + BytesOfElements(known_) + bytes_of_orders_ : 0;
}

UnpostedOrders::Known* UnpostedOrders::KnownOf(size_t segment) {
  return known_.data() + (2 * market_->rough_layout().parts[segment].list_begin);
}

// This is the most steps that the order takes off a low bound. One more step rounds the bound
// outward, and the rounding of that subtraction in floats can add another.
int64_t UnpostedOrders::StepsOf(const Order& order) const {
  return static_cast<int64_t>(std::ldexp(order.fall, -shift_)) + 2;
}

bool UnpostedOrders::Add(const Blend& order) {
  if (orders_.size() == kMostOrders) return false;
  OrderFormula& source = *order.formula;
  const auto added = std::make_shared<Order>(
      Order{LegWeights(order), source.formula(), source.EstimateOf(order), 0});
  for (size_t i = 0; i < market_->layout().segments.size(); ++i) {
    if (!market_->rough_layout().parts[i].is_rough() || !source.Touches(i)) continue;
    added->touches.set(i);
    // The factor makes up for rounding to a float.
    added->fall = std::max(added->fall, static_cast<float>(1.001 * source.SwingIn(order, i).fall));
  }
  if (orders_.size() > kFewOrders && StepsOf(*added) > kMostSteps) return false;
  if (!bounds_) {
    bounds_ = market_->NewBoundsVector();
    known_.resize(2 * market_->rough_layout().list_length);
    known_counts_.resize(market_->layout().segments.size());
  }
  orders_.push_back(added);
  keys_.push_back(KeyOf(added->formula, added->weights));
  bytes_of_orders_ += sizeof(Order) + BytesOfLists(added->formula, added->estimate);
  steps_ += StepsOf(*added);
  if (orders_.size() == 1 || steps_ > kMostSteps) {
    Rescale();
  } else {
    PostBoundsOf(*added, Direction::kOn);
  }
  UpdateKnown(*added, Direction::kOn, source.runner());
  return true;
}

bool UnpostedOrders::Remove(const Blend& order) {
  const LegWeights weights(order);
  const Formula& formula = order.formula->formula();
  const size_t key = KeyOf(formula, weights);
  size_t found = 0;
  while (found < keys_.size() && (keys_[found] != key || orders_[found]->weights != weights ||
                                  orders_[found]->formula != formula))
    ++found;
  if (found == keys_.size()) return false;
  const std::shared_ptr<const Order> removed = std::exchange(orders_[found], orders_.back());
  orders_.pop_back();
  keys_[found] = keys_.back();
  keys_.pop_back();
  bytes_of_orders_ -= sizeof(Order) + BytesOfLists(removed->formula, removed->estimate);
  steps_ -= StepsOf(*removed);
  if (empty()) {
    std::ranges::fill(known_counts_, 0);
    return true;
  }
  if (shift_ > 0 && static_cast<double>(steps_) < FewestSteps(orders_.size())) {
    Rescale();
  } else {
    PostBoundsOf(*removed, Direction::kOff);
  }
  UpdateKnown(*removed, Direction::kOff, order.formula->runner());
  return true;
}

void UnpostedOrders::PostBoundsOf(const Order& order, Direction direction) {
  auto* const lows = reinterpret_cast<int32_t*>(bounds_.get());
  for (size_t i = 0; i < known_counts_.size(); ++i) {
    if (!order.touches[i]) continue;
    const RoughLayout::Part& part = market_->rough_layout().parts[i];
    PostBounds(order.estimate, market_->pricer().moves().columns().data(), part.begin, order.fall,
               shift_, direction, {lows + part.begin, part.count}, lows + length() + part.begin);
  }
}

void UnpostedOrders::Rescale() {
  double fall = 1;
  for (const auto& order : orders_) fall += order->fall;
  shift_ = std::max(0, std::ilogb(fall / UsualSteps(orders_.size())) + 1);
  steps_ = 0;
  std::memset(bounds_.get(), 0, length() * sizeof(Ticks));
  for (const auto& order : orders_) {
    steps_ += StepsOf(*order);
    PostBoundsOf(*order, Direction::kOn);
  }
}

// Keeping a scenario known costs one valuation for each change, and learning it again costs one
// for each order. So it is forgotten once there have been more changes than there are orders.
void UnpostedOrders::UpdateKnown(const Order& order, Direction direction, FormulaRunner& runner) {
  ++changes_;
  const Ticks sign = direction == Direction::kOn ? 1 : -1;
  std::array<uint32_t, FormulaRunner::kBatch> places{};
  for (size_t i = 0; i < known_counts_.size(); ++i) {
    if (!order.touches[i]) continue;
    Known* const first = KnownOf(i);
    const std::span known(first,
                          std::remove_if(first, first + known_counts_[i], [&](const Known& one) {
                            return changes_ - one.last_needed > orders_.size();
                          }));
    known_counts_[i] = static_cast<uint32_t>(known.size());
    for (size_t done = 0; done < known.size(); done += places.size()) {
      const std::span batch = known.subspan(done, std::min(places.size(), known.size() - done));
      std::ranges::transform(batch, places.begin(), &Known::place);
      runner.Pick(market_->layout().segments[i].begin, std::span(places).first(batch.size()));
      runner.AddToPicked(order.formula, order.weights, Counting::kLossesOnly);
      for (size_t k = 0; k < batch.size(); ++k) batch[k].losses += sign * runner.SumAt(k);
    }
  }
}

void UnpostedOrders::AddLosses(size_t segment, std::span<const uint32_t> places, Ticks* sums,
                               FormulaRunner& runner) {
  Known* const known = KnownOf(segment);
  uint32_t& count = known_counts_[segment];
  // Calls visit(index of the place, its entry or null) until that gives false.
  const auto match = [&](const auto& visit) {
    size_t next = 0;
    for (size_t i = 0; i < places.size(); ++i) {
      while (next < count && known[next].place < places[i]) ++next;
      if (!visit(i, next < count && known[next].place == places[i] ? &known[next] : nullptr))
        return;
    }
  };
  if (count + places.size() > 2 * market_->rough_layout().parts[segment].list_room) {
    const Known* const end = std::remove_if(known, known + count, [&](const Known& one) {
      return !std::ranges::binary_search(places, one.place);
    });
    count = static_cast<uint32_t>(end - known);
  }
  std::array<uint32_t, FormulaRunner::kBatch> unknown{};
  for (size_t found = unknown.size(); found == unknown.size();) {
    found = 0;
    match([&](size_t i, const Known* entry) {
      if (entry == nullptr) unknown[found++] = places[i];
      return found < unknown.size();
    });
    if (found > 0) Learn(segment, std::span(unknown).first(found), runner);
  }
  match([&](size_t i, Known* entry) {
    PLIMSOLL_CHECK(entry != nullptr);
    entry->last_needed = changes_;
    sums[i] += entry->losses;
    return true;
  });
}

void UnpostedOrders::Learn(size_t segment, std::span<const uint32_t> places,
                           FormulaRunner& runner) {
  // An order is fetched in two stages, since its lists can be found only once it has arrived.
  constexpr size_t kAhead = 3;
  runner.Pick(market_->layout().segments[segment].begin, places);
  for (size_t i = 0; i < orders_.size() + (2 * kAhead); ++i) {
    if (i < orders_.size()) PrefetchBytes(orders_[i].get(), offsetof(Order, estimate));
    if (i - kAhead < orders_.size()) PrefetchLists(orders_[i - kAhead]->formula);
    if (i < 2 * kAhead) continue;
    const Order& order = *orders_[i - (2 * kAhead)];
    if (order.touches[segment])
      runner.AddToPicked(order.formula, order.weights, Counting::kLossesOnly);
  }
  // The two sorted lists are merged from their ends.
  Known* const known = KnownOf(segment);
  size_t old = known_counts_[segment];
  known_counts_[segment] += static_cast<uint32_t>(places.size());
  for (size_t added = places.size(); added > 0;) {
    const size_t to = old + added - 1;
    if (old > 0 && known[old - 1].place > places[added - 1]) {
      known[to] = known[--old];
    } else {
      --added;
      known[to] = {places[added], changes_, runner.SumAt(added)};
    }
  }
}

void UnpostedOrders::PostAllTo(Ticks* exact, FormulaRunner& runner) {
  for (const auto& order : orders_) {
    for (size_t i = 0; i < known_counts_.size(); ++i) {
      if (!order->touches[i]) continue;
      const Segment& segment = market_->layout().segments[i];
      runner.PostOrder(order->formula, order->weights,
                       {exact, segment.begin + RoundUpToLine(segment.count)}, segment.begin);
    }
  }
  *this = UnpostedOrders(*market_);
}

[[gnu::flatten]] void UnpostedOrders::Prefetch(size_t segment) const {
  constexpr size_t kUsuallyKnown = 48;
  __builtin_prefetch(known_counts_.data());
  PrefetchBytes(known_.data() + (2 * market_->rough_layout().parts[segment].list_begin),
                kUsuallyKnown * sizeof(Known));
}

}  // namespace plimsoll
