#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "plimsoll/engine/core/spelling.h"
#include "plimsoll/engine/market_data/instrument_price.h"

// This header has the bonds that are taken as collateral, as they are read, and says how their
// prices are set by name. docs/bonds.md explains them, and engine/markets/otc values them.
namespace plimsoll {

// A bond with a fixed coupon, which repays its whole face at maturity.
struct Bond {
  std::string name;
  std::string origin;     // This is its file and row, for messages.
  uint16_t currency = 0;  // This is a CurrencyId.
  uint16_t curve = 0;     // This is a CurveId.
  Decimal face;
  Decimal coupon;  // It is in percent of the face a year.
  Tenor period;
  Date maturity;
  Decimal price;    // This is the clean price that was last given, in percent of the face.
  Decimal haircut;  // It is in percent of the value.
  // This is the continuous spread over the curve that the price implied in an earlier market. It is
  // empty if the price is new, and the spread is then implied from it in this market.
  std::optional<double> spread;
  bool redeemed = false;  // A clearing has passed its maturity.
};

// Returns the bond of that name, or null. The names of a market's assets differ by more than their
// spelling, so new files may respell a bond and its holders still hold it.
template <typename Bonds>
auto* FindBond(Bonds& bonds, const std::string& name) {
  const auto found =
      std::ranges::find_if(bonds, [&](const Bond& one) { return EqualsLoosely(one.name, name); });
  return found != bonds.end() ? &*found : nullptr;
}

// A bond's clean price is set under the name "bond.NAME".
inline constexpr std::string_view kBondPrefix = "bond.";

absl::Status CheckBondPrice(std::string_view field, Decimal price);

// Visits each bond's clean price.
void ForEachPriceIn(std::vector<Bond>& bonds, const PriceVisitor& visit);

// Finds the price of the bond that FindByName gives for `name`. Fails if there is none, or if
// CheckBondPrice refuses `value`.
absl::StatusOr<InstrumentPrice> FindPriceToSet(std::vector<Bond>& bonds, std::string_view name,
                                               Decimal value);

}  // namespace plimsoll
