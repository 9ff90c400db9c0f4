#pragma once

#include <absl/container/inlined_vector.h>

#include <optional>
#include <span>

#include "plimsoll/engine/markets/otc/concentration.h"
#include "plimsoll/engine/markets/otc/scenario_sums.h"

namespace plimsoll {

// One code's sums over its cash and its over-the-counter deals, and their part of its limit:
//
//   value + the lowest of the sets' measures - event add-on - concentration add-on
//
// market_interface.h describes the calls that have no comment here.
class OtcExposure {
 public:
  explicit OtcExposure(const OtcMarket& market);
  OtcExposure(const OtcExposure&) = default;
  OtcExposure& operator=(const OtcExposure&) = delete;
  OtcExposure(OtcExposure&&) noexcept = default;
  OtcExposure& operator=(OtcExposure&&) noexcept = default;
  ~OtcExposure() = default;

  bool HasRoomFor(Ticks gross) const { return gross <= kLargestGross - totals_.gross; }
  void Post(const Contribution& contribution, HeldAs held_as, Direction direction);
  // Takes every open order off at once, without pricing any.
  void DropOrders();
  size_t open_orders() const { return static_cast<size_t>(totals_.open_orders); }
  void Prefetch() const {
    if (sums_) sums_->Prefetch();
  }
  void Prefetch(const OtcMarket& /*market*/, const Deal& /*deal*/,
                const Subaccount& /*subaccount*/) const {
    Prefetch();
  }
  LimitEffect Try(const Contribution& item, HeldAs held_as, Workspace& workspace) {
    const Money before = Limit(workspace);
    return {(held_as == HeldAs::kOrder ? LimitWithOrder(item, workspace)
                                       : LimitWithTrade(item, workspace)) -
            before};
  }
  void Reserve(const Contribution& order, const Workspace& workspace);
  Money LimitAlone(const Contribution& trade, Workspace& workspace) const {
    return Alone(*market_, trade, workspace);
  }
  Money Limit(View view, Workspace& workspace) {
    return view == View::kWithOrders ? Limit(workspace) : LimitWithoutOrders(workspace);
  }
  void AddParts(LimitParts& parts, Workspace& workspace);
  Money Funds() const { return ToMoney(totals_.collateral + unsettled()); }
  size_t BytesIn(const OtcMarket& market) const {
    return sums_ ? market.bytes_of_vectors() + sums_->bytes_of_unposted() : 0;
  }

  // The limit with open orders. It is cached until something is posted.
  Money Limit(Workspace& workspace) { return limit_ ? *limit_ : MeasureLimit(workspace); }
  Money LimitWithoutOrders(Workspace& workspace);
  // Gives this market's parts of the limit. The other markets' parts are left at zero.
  LimitParts Parts(Workspace& workspace);
  // The limit with one more order or trade.
  Money LimitWithOrder(const Contribution& order, Workspace& workspace);
  Money LimitWithTrade(const Contribution& trade, Workspace& workspace);
  static Money Alone(const OtcMarket& market, const Contribution& trade, Workspace& workspace);

  // The value that no clearing has paid yet as variation margin.
  Ticks unsettled() const { return totals_.trades + totals_.orders; }
  // The change in value in every scenario, with open orders.
  std::span<const Ticks> changes() const {
    return sums_ ? sums_->Exact() : std::span(market_->zeros(), market_->layout().kept_length);
  }
  std::span<const Volume> volumes() const { return {volumes_.data(), volumes_.size()}; }

  bool operator==(const OtcExposure& other) const;

 private:
  struct Totals {
    Ticks collateral = 0;
    Ticks trades = 0;
    Ticks orders = 0;
    Ticks gross = 0;
    Ticks gross_of_orders = 0;
    int64_t open_orders = 0;
    bool operator==(const Totals&) const = default;
  };

  // All that a limit depends on besides the measures: a code's totals, and perhaps one item on top.
  struct Trial {
    Totals totals;
    std::span<const Volume> volumes;  // Empty for a code that holds nothing.
    bool with_orders = true;
    const Contribution* added = nullptr;
    HeldAs held_as = HeldAs::kTrade;
  };

  // measure_of(i) gives the measure of segment i. `floors` comes in with a lower bound on each, and
  // gets the measures that are taken.
  template <typename MeasureOf>
  static Money Evaluate(const Layout& layout, const Trial& trial, std::span<Ticks> floors,
                        const MeasureOf& measure_of);
  Money EvaluateWith(const Contribution* added, HeldAs held_as, std::span<Ticks> floors,
                     Workspace& workspace);
  Money MeasureLimit(Workspace& workspace);
  Ticks Floor(size_t segment, const Blend* added, Counting counting) const;
  Ticks Measure(size_t segment, const Blend* added, Counting counting, Workspace& workspace);
  static Money Concentration(const Layout& layout, const Trial& trial);
  static void AddTo(Totals& totals, const Contribution& added, HeldAs held_as, int sign);
  static void AddTo(Volume& volume, Ticks added, HeldAs held_as, int sign);

  const OtcMarket* market_;
  Totals totals_;
  absl::InlinedVector<Volume, 2> volumes_;
  std::optional<Money> limit_;
  Money tried_;  // The limit with the order that was last tried.
  // This stays empty until the code holds something that a scenario moves. It is mutable because
  // reading the whole vector posts the orders that were put off.
  mutable std::optional<ScenarioSums> sums_;
};

}  // namespace plimsoll
