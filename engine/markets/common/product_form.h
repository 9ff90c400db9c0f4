#pragma once

#include <array>
#include <stdexcept>
#include <string_view>

#include "plimsoll/engine/markets/common/deal.h"

namespace plimsoll {

// The set of the fields with these names, as in Fields({"rate", "index"}). A name that no field has
// does not compile.
consteval FieldSet Fields(std::initializer_list<std::string_view> names) {
  FieldSet set = 0;
  for (const std::string_view wanted : names) {
    FieldSet bit = 1;
    FieldSet found = 0;
    ForEachDealField([&](std::string_view name, auto /*member*/) {
      if (name == wanted) found = bit;
      bit <<= 1U;
    });
    if (found == 0) throw std::invalid_argument("a deal has no such field");
    set |= found;
  }
  return set;
}

// The set of the fields that the deal has a value for.
FieldSet GivenFields(const Deal& deal);

// The field in which a product states its size.
struct SizeField {
  std::string_view name = "notional";
  std::optional<Decimal> Deal::* member = &Deal::notional;
  Decimal largest = kLargestNumber;
};

enum class PriceKind : uint8_t {
  kPositive,  // An exchange rate, or the price of goods.
  kPremium,   // It may be zero, and the deal's first clearing pays it.
  kQuoted,    // It may be negative, and it defaults to the instrument's settlement price.
};

inline constexpr std::array kBuyOrSell = {Side::kBuy, Side::kSell};
inline constexpr std::array kPayOrReceive = {Side::kPay, Side::kReceive};

// What a deal in one product must look like, and what the common code needs to know of the product.
// Each market has a table of these.
struct ProductForm {
  bool Takes(FieldSet fields) const { return ((required | optional) & fields) == fields; }

  Product product{};
  std::array<Side, 2> sides{};
  FieldSet required = 0;  // Every deal also needs `product` and `side`.
  FieldSet optional = 0;
  absl::Status (*check)(const Deal&) = nullptr;  // Checks any rule that ties fields together.
  PriceKind price = PriceKind::kPositive;
  SizeField size;
  // Trades add up to one net position for each instrument, which a broker or a section may hold.
  // A clearing then settles the position and drops the trades.
  bool nets_into_position = false;
  // Each deal records in ResolvedTerms::settled_through which of its cash flows have been paid.
  bool records_settled_flows = false;
  // Its value follows from risk factors, whose history a backtest can replay.
  bool has_history = false;
};

// Checks all that can be checked without market data. `form` is null if the market that is asked
// does not trade the product. Errors start with the field's name.
absl::Status Validate(const ProductForm* form, const Deal& deal);

absl::Status CheckPrice(const ProductForm& form, Decimal price);

}  // namespace plimsoll
