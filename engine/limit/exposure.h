#pragma once

#include <absl/container/inlined_vector.h>

#include <array>
#include <span>
#include <vector>

#include "plimsoll/engine/limit/concentration.h"
#include "plimsoll/engine/limit/limit_parts.h"
#include "plimsoll/engine/limit/scenario_sums.h"

namespace plimsoll {

enum class Holding : uint8_t { kCollateral, kTrade, kOrder };

constexpr Posting PostingOf(Holding holding) {
  return holding == Holding::kOrder ? Posting::kLossesOnly : Posting::kWhole;
}

// One code's sums over its cash and over-the-counter deals. They are exact, so they depend on what
// it holds and not on how it came by it. Not thread-safe. The market must outlive it.
class Exposure {
 public:
  explicit Exposure(const Market& market);
  Exposure(const Exposure& other);
  Exposure& operator=(const Exposure&) = delete;
  Exposure(Exposure&&) noexcept = default;
  Exposure& operator=(Exposure&&) noexcept = default;
  ~Exposure() = default;

  // To a market that shares its vectors with the one that it is on.
  void MoveTo(const Market& market) { market_ = &market; }

  // Whether the sums stay exact if their gross grows by this much. Ask before posting.
  bool HasRoomFor(Ticks gross) const { return gross <= kLargestGross - totals_.gross; }

  void Post(const Contribution& contribution, Holding holding, Direction direction);

  // Posts the order that was last tried, and keeps what that gave as the new limit.
  void Reserve(const Contribution& order, const Workspace& workspace);

  // Worked out only when something has changed. The other markets' parts are left at zero.
  Money Limit(Workspace& workspace);
  LimitParts Parts(Workspace& workspace);
  Money LimitWithoutOrders(Workspace& workspace);

  void Prefetch() const;

  // The limit with one thing more. These change no answer and allocate nothing.
  Money TryOrder(const Contribution& order, Workspace& workspace);
  Money TryTrade(const Contribution& trade, Workspace& workspace);
  // The limit of an empty code that holds only this trade.
  static Money Alone(const Market& market, const Contribution& trade, Workspace& workspace);

  Ticks value() const { return totals_.collateral + unsettled(); }
  Ticks unsettled() const { return totals_.trades + totals_.orders; }
  // dV in every scenario, open orders included.
  std::span<const Ticks> changes() const { return sums_.Exact(); }
  std::span<const Volume> volumes() const { return {volumes_.data(), volumes_.size()}; }
  bool operator==(const Exposure& other) const;

 private:
  struct Totals {
    Ticks collateral = 0;
    Ticks trades = 0;
    Ticks orders = 0;
    Ticks gross = 0;
    int64_t open_orders = 0;
    bool operator==(const Totals&) const = default;
  };

  // What a limit is worked out from, besides the measures: sums, and perhaps one thing on top.
  struct Trial {
    Totals totals;
    std::span<const Volume> volumes;  // empty for none
    bool with_orders = true;
    const Contribution* added = nullptr;
    Holding holding = Holding::kTrade;
  };

  // `floors` has each segment's, and gets the measures that are taken. A set that cannot be the
  // lowest is not measured, unless `parts` is there to be filled.
  template <typename MeasureOf>
  static Money Evaluate(const Layout& layout, const Trial& trial, std::span<Ticks> floors,
                        const MeasureOf& measure_of, LimitParts* parts = nullptr);
  Money EvaluateWith(const Contribution* added, Holding holding, std::span<Ticks> floors,
                     Workspace& workspace, LimitParts* parts = nullptr);
  static Money Concentration(const Layout& layout, const Trial& trial);
  static void AddTo(Totals& totals, const Contribution& added, Holding holding, int sign);
  static void AddTo(Volume& volume, Ticks added, Holding holding, int sign);

  const Market* market_;
  Totals totals_;
  absl::InlinedVector<Volume, 2> volumes_;
  std::optional<Money> limit_;
  Money tried_;
  mutable ScenarioSums sums_;  // reading it whole brings it up to date
};

}  // namespace plimsoll
