#pragma once

#include <variant>

#include "plimsoll/engine/limit/market.h"
#include "plimsoll/engine/markets/commodity/commodity_item.h"
#include "plimsoll/engine/markets/listed/listed_items.h"

namespace plimsoll {

// What one deal or balance adds to a code, in whichever market it is of.
using Item = std::variant<Contribution, ListedItem, CommodityItem>;

Ticks ValueOf(const Item& item);  // today's, less margin received
Ticks NpvOf(const Item& item);
Ticks GrossOf(const Item& item);

// Why no order may be placed on some terms, whatever the limit.
enum class Bar : uint8_t { kNone, kPastFlow, kExpired, kOutsidePriceLimits, kOutsideCorridor };

// A deal of any of the three markets, at any size and at any rate or price. It is good while its
// market lasts, and until the workspace that it was priced in is used again.
// Errors start with the name of the field at fault.
class Tradable {
 public:
  // Checks a new deal, and resolves its tenors, `par` and default price into `strike`.
  static absl::StatusOr<Tradable> OfNew(const Market& market, Subaccount subaccount,
                                        const Deal& deal, DealRole role, Workspace& workspace,
                                        ResolvedTerms& resolved);
  static absl::StatusOr<Tradable> Of(const Market& market, Subaccount subaccount, const Deal& deal,
                                     const ResolvedTerms& resolved, Workspace& workspace);
  // A currency or a commodity held as collateral, by its name in the market.
  static absl::StatusOr<Tradable> OfAsset(const Market& market, const std::string& asset);

  // `field` names the size in errors.
  absl::StatusOr<Item> At(Decimal size, Decimal level, std::string_view field) const;
  // For an order. The market and the deal must be the ones that it was priced from.
  Bar BarAt(const MarketData& market, const Deal& deal, Decimal level) const;
  FlowDates flow_dates() const;  // empty for a listed deal

  // Each is null if the deal is of another market.
  const Instrument* instrument() const { return std::get_if<Instrument>(&terms_); }
  const Contract* contract() const;

 private:
  struct Listed {
    Subaccount subaccount;
    const Contract* contract;
    bool buys;
  };

  // A forward has one date. A swap has two, until its near one is delivered. A delivery that is due
  // counts as today's.
  struct Goods {
    uint16_t commodity;
    const CommodityRanges* ranges;
    bool buys;
    std::optional<int> near_days;
    int days;
    std::optional<Decimal> far_price;
    FlowDates dates;
  };

  template <typename Terms>
  explicit Tradable(Terms terms) : terms_(std::move(terms)) {}

  static absl::StatusOr<Listed> ListedTerms(const Market& market, Subaccount subaccount,
                                            const Deal& deal);
  static absl::StatusOr<Goods> GoodsTerms(const Market& market, const Deal& deal,
                                          const ResolvedTerms& resolved);
  static absl::StatusOr<CommodityItem> GoodsAt(const Goods& goods, Decimal size, Decimal level);

  std::variant<Instrument, Listed, Goods> terms_;
};

// An asset's name as the market spells it, or an error that suggests one.
absl::StatusOr<std::string> FindAsset(const MarketData& market, const std::string& name);

}  // namespace plimsoll
