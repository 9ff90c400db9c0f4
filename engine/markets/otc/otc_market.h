#pragma once

#include <memory>

#include "plimsoll/engine/markets/common/market_interface.h"
#include "plimsoll/engine/markets/otc/bonds.h"
#include "plimsoll/engine/markets/otc/otc_deal.h"
#include "plimsoll/engine/markets/otc/otc_products.h"
#include "plimsoll/engine/markets/otc/workspace.h"
#include "plimsoll/engine/scenario/scenarios.h"

// The over-the-counter market: swaps, FRAs, FX forwards and options, cash and bonds, margined by
// revaluing them in every scenario.
//
// otc_products.h takes a deal apart into legs, and the Pricer turns each leg into a unit vector of
// its changes in value. OtcExposure adds those up for a code and measures the tails, by way of
// ScenarioSums and its shortlists. docs/pruned-check.md explains how a check avoids most scenarios.
namespace plimsoll {

class OtcAttribution;
class OtcExposure;
class OtcRevaluation;
class OtcStress;

// The scenarios of one snapshot, with the vectors that are ready in them. It is slow to build, so
// snapshots that differ only in their price bounds share one. Thread-safe.
class OtcMarket final : public MarketDefaults {
 public:
  using Priced = OtcDeal;
  using Item = Contribution;
  using Exposure = OtcExposure;
  using Attribution = OtcAttribution;
  using Revaluation = OtcRevaluation;
  using Stress = OtcStress;

  static absl::StatusOr<std::shared_ptr<const OtcMarket>> Build(const MarketDefinition& definition,
                                                                Scenarios scenarios);
  OtcMarket(MarketData data, Scenarios scenarios, std::vector<BondFigures> bonds);

  // market_interface.h describes these.
  static const ProductForm* FormOf(const Deal& deal) { return OtcFormOf(deal); }
  absl::StatusOr<OtcDeal> PriceNew(const Deal& deal, const Subaccount& subaccount, HeldAs held_as,
                                   Workspace& workspace, ResolvedTerms& resolved) const;
  absl::StatusOr<OtcDeal> Price(const Deal& deal, const Subaccount& subaccount,
                                const ResolvedTerms& resolved, HeldAs held_as,
                                Workspace& workspace) const;
  Bar BarOfControls(const OrderControls& controls, const OtcDeal& priced, const Deal& deal,
                    const ResolvedTerms& resolved) const;
  absl::StatusOr<Amounts> PaidOn(const Deal& deal, const TradeHistory& history,
                                 Workspace& workspace) const;
  const std::vector<Asset>& assets() const { return assets_; }
  std::string_view asset_noun() const { return bonds_.empty() ? "currency" : "currency or bond"; }
  OtcDeal PriceAsset(const Asset& asset) const { return OtcDeal(pricer_->OneOf(asset.place)); }
  void BeginNext(MarketData& next, LiveValues& live) const override;
  bool HasFinalPrice(const MarketData& next, const std::string& name) const override;
  PriceChanges ChangesTo(const MarketData& next) const override;
  void KeepFinalTerms(MarketData& next) const override;
  void FinishNext(SessionKind session, MarketDefinition& next,
                  std::vector<std::string>& warnings) const override;
  void Normalise(const ResolvedTerms& resolved, Deal& terms) const override;

  // Here every bond that is not redeemed has its spread.
  const MarketData& data() const { return data_; }
  const std::vector<BondFigures>& bonds() const { return bonds_; }
  const Scenarios& scenarios() const { return scenarios_; }
  const Layout& layout() const { return scenarios_.layout; }
  const RoughLayout& rough_layout() const { return rough_layout_; }
  const Pricer& pricer() const { return *pricer_; }

  // The exact and the rough vector of a code that holds nothing.
  const Ticks* zeros() const { return zeros_.get(); }
  const Rough* rough_zeros() const { return reinterpret_cast<const Rough*>(rough_zeros_.get()); }
  // A code that holds anything that the scenarios move has two exact vectors and a rough one.
  size_t bytes_of_vectors() const {
    return (((2 * pool_.length()) + rough_pool_.length()) * sizeof(Ticks)) +
           Watchlists::BytesIn(rough_layout_);
  }

  // Vectors and workspaces go back to this market when they are freed, so none may outlive it.
  VectorPool::Vector<Ticks> NewVector() const { return pool_.Take<Ticks>(); }
  VectorPool::Vector<Ticks> NewRoughVector() const { return rough_pool_.Take<Ticks>(); }
  VectorPool::Vector<Ticks> NewBoundsVector() const { return bounds_pool_.Take<Ticks>(); }
  WorkspacePool::Lease LeaseWorkspace() const { return workspaces_->Take(); }

 private:
  OrderFormula* FormulaFor(HeldAs held_as, Workspace& workspace) const;

  const MarketData data_;
  const Scenarios scenarios_;
  const std::vector<BondFigures> bonds_;
  const RoughLayout rough_layout_;
  std::vector<Asset> assets_;
  mutable VectorPool pool_;
  mutable VectorPool rough_pool_;
  mutable VectorPool bounds_pool_;
  VectorPool::Vector<Ticks> zeros_;
  VectorPool::Vector<Ticks> rough_zeros_;
  std::unique_ptr<Pricer> pricer_;
  std::unique_ptr<WorkspacePool> workspaces_;
};

}  // namespace plimsoll
