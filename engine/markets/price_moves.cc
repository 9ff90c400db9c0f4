#include "plimsoll/engine/markets/price_moves.h"

#include "plimsoll/engine/markets/priced_deal.h"

namespace plimsoll {

PriceMoves::PriceMoves(const Market& running, const Market& next)
    : running_(running), groups_(running.listed().MovedGroups(next.data())) {
  const std::vector<Commodity>& before = running.data().commodities;
  for (size_t place = 0; place < before.size(); ++place) {
    const Commodity& after = next.data().commodities.at(place);
    // Shifts are only ever added, or all dropped.
    commodities_.push_back(before[place].price != after.price ||
                           before[place].shifts.size() != after.shifts.size());
    any_commodity_ = any_commodity_ || commodities_.back();
  }
}

bool PriceMoves::MayMove(const AllMarkets::Exposures& sums) const {
  return std::get<ListedExposure>(sums).sums().HoldsAnyOf(groups_) ||
         (any_commodity_ && !std::get<CommodityExposure>(sums).empty());
}

bool PriceMoves::Moves(const Deal& deal) const {
  if (ListedMarket::FormOf(deal) != nullptr) return MovesPosition(deal.instrument);
  return CommodityMarket::FormOf(deal) != nullptr && MovesCommodity(deal.instrument);
}

bool PriceMoves::MovesPosition(const std::string& instrument) const {
  const Contract* contract = running_.listed().grid().Find(instrument);
  return contract != nullptr && groups_[contract->group];
}

bool PriceMoves::MovesAsset(const std::string& asset) const {
  if (!any_commodity_) return false;
  const absl::StatusOr<FoundAsset> found = FindHeldAsset(running_, asset);
  if (!found.ok()) return false;
  const std::vector<Asset>& goods = running_.commodity().assets();
  const uint16_t place = found->asset->place;
  return place < goods.size() && found->asset == &goods[place] && commodities_[place];
}

bool PriceMoves::MovesCommodity(const std::string& name) const {
  if (!any_commodity_) return false;
  const absl::StatusOr<uint16_t> place = running_.commodity().Find("", name);
  return place.ok() && commodities_[*place];
}

}  // namespace plimsoll
