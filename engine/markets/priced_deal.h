#pragma once

#include <string>
#include <vector>

#include "plimsoll/engine/markets/market.h"

// A deal or an asset of any market. Each call here finds its market and passes the work on. Errors
// start with the name of the field at fault.
namespace plimsoll {

// The form of the deal's product. A missing or unknown product gets a form that takes no field.
const ProductForm& FormOf(const Deal& deal);

// Checks all that can be checked without market data. That is nothing, for a deal that names a
// convention.
absl::Status Validate(const Deal& deal);

// A new deal with the fields that its convention supplies.
struct CompleteDeal {
  const Deal* deal = nullptr;
  FieldSet from_convention = 0;
};

// The result points to `given` or into the workspace, where it lasts until the next call.
absl::StatusOr<CompleteDeal> Complete(const Market& market, const Deal& given,
                                      Workspace& workspace);

// The deal as it stands today, with the resolved terms written into its fields.
inline Deal WithTerms(const Deal& deal, const ResolvedTerms& resolved) {
  return WithTerms(FormOf(deal), deal, resolved);
}

// What one deal or balance adds to a code's sums.
using Item = AllMarkets::Item;

// Today's value, less the variation margin received.
Ticks ValueOf(const Item& item);
Ticks NpvOf(const Item& item);
Ticks GrossOf(const Item& item);

// An asset, and the place of its market in AllMarkets.
struct FoundAsset {
  size_t market = 0;
  const Asset* asset = nullptr;
};

// The assets of all markets, with the currencies first.
std::vector<FoundAsset> AssetsOf(const Market& market);
// Finds an asset by a name that a user typed, or suggests one.
absl::StatusOr<const Asset*> FindAsset(const Market& market, const std::string& name);
// Finds the asset of a balance that a code holds.
absl::StatusOr<FoundAsset> FindHeldAsset(const Market& market, const std::string& name);

// A deal that has been priced, and can be asked for at any size and any rate or price. It is valid
// while its snapshot lasts, and until the workspace that it was priced in is used again.
class PricedDeal {
 public:
  // Validates a new deal, and writes its dates and its rate or price into `resolved`.
  static absl::StatusOr<PricedDeal> OfNew(const Market& market, const Subaccount& subaccount,
                                          CompleteDeal complete, HeldAs held_as,
                                          Workspace& workspace, ResolvedTerms& resolved);
  static absl::StatusOr<PricedDeal> Of(const Market& market, const Subaccount& subaccount,
                                       const Deal& deal, const ResolvedTerms& resolved,
                                       HeldAs held_as, Workspace& workspace);
  // One unit of an asset that is held as collateral.
  static absl::StatusOr<PricedDeal> OfAsset(const Market& market, const std::string& asset);

  template <typename Priced>
  PricedDeal(std::in_place_t /*tag*/, Priced priced) : priced_(std::move(priced)) {}

  // `field` is what errors call the size.
  absl::StatusOr<Item> At(Decimal size, Decimal level, std::string_view field) const;
  // These take the market data and the deal that this was priced from.
  Bar BarAt(const MarketData& market, const Deal& deal, Decimal level) const;
  Bar BarOfControls(const Market& market, const Deal& deal, const ResolvedTerms& resolved) const;
  std::string BookingWarning(const MarketData& market, const Deal& deal,
                             const ResolvedTerms& resolved) const;

  const AllMarkets::Priced& of_its_market() const { return priced_; }

 private:
  AllMarkets::Priced priced_;
};

// Refuses a fill on an order that was placed on these terms, if it can no longer be booked.
absl::Status CheckFill(const Market& market, const Deal& order, const ResolvedTerms& resolved);

// What the clearings would have paid on that history, apart from variation margin. The trade must
// not be one that nets into a position.
absl::StatusOr<Amounts> PaidOn(const Market& market, const Deal& deal, const TradeHistory& history,
                               Workspace& workspace);

struct CashValue {
  std::string currency;
  Decimal amount;
};
// Converts an NPV to the currency in which ending the trade is paid.
absl::StatusOr<CashValue> ValueInCash(const Market& market, const Deal& deal, Ticks npv);

}  // namespace plimsoll
