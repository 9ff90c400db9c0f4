#pragma once

#include <array>
#include <span>
#include <vector>

#include "plimsoll/engine/limit/limit_parts.h"
#include "plimsoll/engine/limit/market.h"

namespace plimsoll {

enum class Holding : uint8_t { kCollateral, kTrade, kOrder };

constexpr Posting PostingOf(Holding holding) {
  return holding == Holding::kOrder ? Posting::kLossesOnly : Posting::kWhole;
}

// A limit, with the edge of each tail that it came from.
struct Evaluation {
  LimitParts parts;
  std::array<Ticks, kMostSegments> boundaries;
};

// One code's sums over its cash and over-the-counter deals. They are exact, so they depend on what
// it holds and not on how it came by it. Not thread-safe. The market must outlive it.
class Exposure {
 public:
  struct Volume {
    Ticks held = 0;
    Ticks raising = 0;  // by open orders
    Ticks lowering = 0;
    bool operator==(const Volume&) const = default;
  };

  explicit Exposure(const Market& market);
  Exposure(const Exposure& other);
  Exposure& operator=(const Exposure&) = delete;
  Exposure(Exposure&&) = default;
  Exposure& operator=(Exposure&&) = default;
  ~Exposure() = default;

  // To a market that shares its vectors with the one that it is on.
  void MoveTo(const Market& market) { market_ = &market; }

  // Whether the sums stay exact if their gross grows by this much. Ask before posting.
  bool HasRoomFor(Ticks gross) const { return gross <= kLargestGross - totals_.gross; }

  void Post(const Contribution& contribution, Holding holding, Direction direction);

  // Posts an order, and keeps what TryOrder just gave for it as the new limit.
  void Reserve(const Contribution& order, const Evaluation& tried);

  // Worked out only when something has changed. The other markets' parts are left at zero.
  const LimitParts& Limit(Workspace& workspace);
  LimitParts LimitWithoutOrders(Workspace& workspace);

  // Starts to fetch what a trial reads first. With many codes, all of it is cold.
  void Prefetch() const;

  // The limit with one thing more. These change nothing and allocate nothing.
  Evaluation TryOrder(const Contribution& order, Workspace& workspace) const;
  LimitParts TryTrade(const Contribution& trade, Workspace& workspace) const;
  // The limit of an empty code that holds only this trade.
  static LimitParts Alone(const Market& market, const Contribution& trade, Workspace& workspace);

  // dV in every scenario, open orders included.
  std::span<const Ticks> changes() const { return {with_orders_.get(), length()}; }
  std::span<const Volume> volumes() const { return volumes_; }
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

  // What a limit is worked out from: sums, and perhaps one contribution on top.
  struct Trial {
    const Ticks* sums;
    Totals totals;
    std::span<const Volume> volumes;  // empty for none
    bool with_orders = true;
    const Contribution* added = nullptr;
    Holding holding = Holding::kTrade;
    const Ticks* ceilings = nullptr;
  };

  static Evaluation Evaluate(const Layout& layout, const Trial& trial, Workspace& workspace);
  static Money Concentration(const Layout& layout, const Trial& trial);
  static void AddTo(Totals& totals, const Contribution& added, Holding holding, int sign);
  static void AddTo(Volume& volume, Ticks added, Holding holding, int sign);
  size_t length() const { return market_->layout().kept_length; }

  const Market* market_;
  VectorPool::Vector<Ticks> with_orders_;
  VectorPool::Vector<Ticks> without_orders_;
  Totals totals_;
  std::vector<Volume> volumes_;
  bool evaluated_ = false;
  Evaluation current_{};
};

}  // namespace plimsoll
