#include "plimsoll/engine/market_data/commodity_data.h"

#include "plimsoll/engine/market_data/find_by_name.h"

namespace plimsoll {
namespace {

InstrumentPrice SpotPriceOf(Commodity& commodity) {
  return {kCommodityPrefix, commodity.name, &commodity.price};
}

}  // namespace

void ForEachPriceIn(std::vector<Commodity>& commodities, const PriceVisitor& visit) {
  for (Commodity& commodity : commodities) visit(SpotPriceOf(commodity));
}

absl::StatusOr<InstrumentPrice> FindPriceToSet(std::vector<Commodity>& commodities,
                                               std::string_view name, Decimal value) {
  PLIMSOLL_ASSIGN(const uint16_t found, FindByName(commodities, name, "commodity"));
  Commodity& commodity = commodities[found];
  if (value <= Decimal())
    return BadInput("{}: must be positive, not {}", commodity.name, value.ToString());
  PLIMSOLL_TRY(CheckPriceOrQuantity(commodity.name, value));
  return SpotPriceOf(commodity);
}

}  // namespace plimsoll
