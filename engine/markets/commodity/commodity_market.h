#pragma once

#include <span>
#include <vector>

#include "plimsoll/engine/markets/commodity/commodity_deal.h"
#include "plimsoll/engine/markets/common/market_interface.h"

// The commodity market: forwards and swaps that deliver goods, and goods held as collateral. They
// are margined by how far the price and the swap rates can move within their risk ranges.
//
// CommodityRanges has one commodity's ranges, and the corridors that orders must lie in.
// CommodityExposure nets a code's deliveries and charges for the net quantities. When quotes come
// near a corridor's edge, the operator shifts it outward: see shifts.h and shift_log.h.
namespace plimsoll {

class CommodityAttribution;
class CommodityExposure;
class CommodityRevaluation;
class CommodityStress;

// The commodities of one snapshot. The data must outlive it. Thread-safe.
class CommodityMarket final : public MarketDefaults {
 public:
  using Priced = CommodityDeal;
  using Item = CommodityItem;
  using Exposure = CommodityExposure;
  using Attribution = CommodityAttribution;
  using Revaluation = CommodityRevaluation;
  using Stress = CommodityStress;

  static std::string_view asset_noun() { return "commodity"; }

  explicit CommodityMarket(const MarketData& data);

  // market_interface.h describes these.
  static const ProductForm* FormOf(const Deal& deal);
  absl::StatusOr<CommodityDeal> PriceNew(const Deal& deal, const Subaccount& subaccount,
                                         HeldAs held_as, Workspace& workspace,
                                         ResolvedTerms& resolved) const;
  absl::StatusOr<CommodityDeal> Price(const Deal& deal, const Subaccount& /*subaccount*/,
                                      const ResolvedTerms& resolved, HeldAs /*held_as*/,
                                      Workspace& /*workspace*/) const {
    return Price(deal, resolved);
  }
  Bar BarOfControls(const OrderControls& controls, const CommodityDeal& priced, const Deal& deal,
                    const ResolvedTerms& resolved) const;
  absl::StatusOr<Amounts> PaidOn(const Deal& deal, const TradeHistory& history,
                                 Workspace& workspace) const;
  const std::vector<Asset>& assets() const { return assets_; }
  CommodityDeal PriceAsset(const Asset& goods) const {
    return CommodityDeal::OfStock(goods.place, ranges_[goods.place]);
  }
  void FinishNext(SessionKind session, MarketDefinition& next,
                  std::vector<std::string>& warnings) const override;
  PriceChanges ChangesTo(const MarketData& next) const override;
  void Normalise(const ResolvedTerms& resolved, Deal& terms) const override;

  absl::StatusOr<CommodityDeal> Price(const Deal& deal, const ResolvedTerms& resolved) const;
  // The goods and then the cash that a trade receives at a swap's near delivery, or at its last.
  enum class Leg : uint8_t { kNear, kLast };
  absl::StatusOr<std::array<std::pair<std::string, Decimal>, 2>> DeliveryOf(
      const Deal& deal, const ResolvedTerms& resolved, Leg leg) const;
  // The place of the commodity in the data and in ranges(). Errors start with `field`.
  absl::StatusOr<uint16_t> Find(std::string_view field, const std::string& name) const;
  // Gives the ranges and corridors at the key terms and at `days`. An empty `name` asks for every
  // commodity.
  absl::StatusOr<std::vector<Corridors>> CorridorsOf(const std::string& name,
                                                     std::span<const int> days) const;

  const MarketData& data() const { return data_; }
  std::span<const CommodityRanges> ranges() const { return ranges_; }

 private:
  const MarketData& data_;
  const std::vector<CommodityRanges> ranges_;
  std::vector<Asset> assets_;
};

}  // namespace plimsoll
