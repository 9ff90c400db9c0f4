#include "plimsoll/engine/market_data/bond_data.h"

#include "plimsoll/engine/market_data/find_by_name.h"

namespace plimsoll {
namespace {

InstrumentPrice CleanPriceOf(Bond& bond) {
  return {.prefix = kBondPrefix, .name = bond.name, .value = &bond.price, .implied = &bond.spread};
}

}  // namespace

absl::Status CheckBondPrice(std::string_view field, Decimal price) {
  // The bound catches most prices that are given in money, for a face of 1,000.
  constexpr Decimal kHighest(400);
  if (price > Decimal() && price <= kHighest) return absl::OkStatus();
  return BadInput("{}: must be a percentage of the face, above 0 and at most {}, not {}", field,
                  kHighest.ToString(), price.ToString());
}

void ForEachPriceIn(std::vector<Bond>& bonds, const PriceVisitor& visit) {
  for (Bond& bond : bonds) visit(CleanPriceOf(bond));
}

absl::StatusOr<InstrumentPrice> FindPriceToSet(std::vector<Bond>& bonds, std::string_view name,
                                               Decimal value) {
  PLIMSOLL_ASSIGN(const uint16_t found, FindByName(bonds, name, "bond"));
  PLIMSOLL_TRY(CheckBondPrice(bonds[found].name, value));
  return CleanPriceOf(bonds[found]);
}

}  // namespace plimsoll
