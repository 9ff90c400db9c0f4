#pragma once

#include <memory>

#include "plimsoll/engine/markets/common/market_interface.h"
#include "plimsoll/engine/markets/listed/listed_deal.h"

// The listed market: futures and options on them, margined by their worst result over a grid of
// prices and volatilities.
//
// The ScenarioGrid has each contract's result at each point of the grid. SectionSums adds those up
// for each section and broker of a code, and ListedExposure presents the sums to the engine. Trades
// net into positions, which section_settlement.h marks to market at a clearing.
namespace plimsoll {

class ListedAttribution;
class ListedExposure;
class ListedRevaluation;
class ListedStress;

// One widening of a future's price limit, and the limits that it leads to.
struct PlannedWidening {
  uint32_t future = 0;  // Its place in ListedData::futures.
  WidenedLimit moved;
  PriceLimits limits;
};

// The contracts of one snapshot. The data must outlive it. Thread-safe.
class ListedMarket final : public MarketDefaults {
 public:
  using Priced = ListedDeal;
  using Item = ListedItem;
  using Exposure = ListedExposure;
  using Attribution = ListedAttribution;
  using Revaluation = ListedRevaluation;
  using Stress = ListedStress;

  // `grid` must have been built from `data`.
  ListedMarket(const MarketData& data, std::shared_ptr<const ScenarioGrid> grid)
      : data_(data), grid_(std::move(grid)) {}

  // market_interface.h describes these.
  static const ProductForm* FormOf(const Deal& deal);
  absl::StatusOr<ListedDeal> PriceNew(const Deal& deal, const Subaccount& subaccount,
                                      HeldAs held_as, Workspace& workspace,
                                      ResolvedTerms& resolved) const;
  absl::StatusOr<ListedDeal> Price(const Deal& deal, const Subaccount& subaccount,
                                   const ResolvedTerms& resolved, HeldAs held_as,
                                   Workspace& workspace) const;
  Bar BarOfControls(const OrderControls& controls, const ListedDeal& priced, const Deal& deal,
                    const ResolvedTerms& resolved) const;
  void BeginNext(MarketData& next, LiveValues& live) const override;
  void KeepFinalTerms(MarketData& next) const override;
  bool HasFinalPrice(const MarketData& next, const std::string& name) const override;
  void FinishNext(SessionKind session, MarketDefinition& next,
                  std::vector<std::string>& warnings) const override;
  PriceChanges ChangesTo(const MarketData& next) const override;
  absl::Status CheckFill(const Deal& order, const ResolvedTerms& resolved) const override;

  // What closing a position at `price` would pay. The price defaults to the settlement price.
  absl::StatusOr<Decimal> ValueAt(const std::string& instrument, const NetPosition& position,
                                  std::optional<Decimal> price) const;

  // Moves one limit of a future outward in `next`, which is a copy of this snapshot's data.
  absl::StatusOr<PlannedWidening> Widen(const std::string& future, Bound side,
                                        std::optional<Decimal> limit, MarketData& next) const;
  // These take data that differs from this snapshot's only in its prices and limits. The first
  // tells, for each future, whether it or one of its options differs.
  std::vector<bool> MovedGroups(const MarketData& next) const;
  absl::StatusOr<std::shared_ptr<const ScenarioGrid>> GridOn(const MarketData& next) const;

  const MarketData& data() const { return data_; }
  const ScenarioGrid& grid() const { return *grid_; }

 private:
  const MarketData& data_;
  const std::shared_ptr<const ScenarioGrid> grid_;
};

// Warns of instruments that are past their expiry, but that no clearing has settled.
void WarnOfExpired(const ScenarioGrid& grid, std::vector<std::string>& warnings);

}  // namespace plimsoll
