#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/core/names.h"
#include "plimsoll/engine/market_data/day_count.h"

namespace plimsoll {

enum class Product : uint8_t {
  kIrs,
  kFxForward,
  kPayment,
  kBasis,
  kXccy,
  kFxSwap,
  kFxOption,
  kListed,
  kCommodityForward,
  kCommoditySwap
};
enum class Side : uint8_t { kBuy, kSell, kPay, kReceive };
enum class Roll : uint8_t { kEndOfMonth };
enum class OptionType : uint8_t { kCall, kPut };

constexpr Names<Product, 10> NamesOf(Product /*tag*/) {
  return {{{Product::kIrs, "irs"},
           {Product::kFxForward, "fx_forward"},
           {Product::kPayment, "payment"},
           {Product::kBasis, "basis"},
           {Product::kXccy, "xccy"},
           {Product::kFxSwap, "fx_swap"},
           {Product::kFxOption, "fx_option"},
           {Product::kListed, "listed"},
           {Product::kCommodityForward, "commodity_forward"},
           {Product::kCommoditySwap, "commodity_swap"}}};
}

constexpr Names<Side, 4> NamesOf(Side /*tag*/) {
  return {{{Side::kBuy, "buy"},
           {Side::kSell, "sell"},
           {Side::kPay, "pay"},
           {Side::kReceive, "receive"}}};
}

constexpr Names<Roll, 1> NamesOf(Roll /*tag*/) { return {{{Roll::kEndOfMonth, "eom"}}}; }

constexpr Names<OptionType, 2> NamesOf(OptionType /*tag*/) {
  return {{{OptionType::kCall, "call"}, {OptionType::kPut, "put"}}};
}

// The rate or price at which a deal is worth nothing today.
struct Par {
  constexpr bool operator==(const Par&) const = default;
};

using Level = std::variant<Decimal, Par>;
using When = std::variant<Date, Tenor>;

// The largest size of any number in a request.
inline constexpr Decimal kLargestNumber{int64_t{1'000'000'000'000'000}};

// The terms of a trade or an order, as the caller states them. docs/book.md says which fields each
// product takes; setting another is an error. Rates and spreads are in percent.
struct Deal {
  std::optional<Product> product;
  std::optional<Side> side;
  std::string currency;
  std::optional<Decimal> notional;
  std::optional<When> start;  // a tenor counts from as_of
  std::optional<When> end;    // a tenor counts from the start
  std::optional<Level> rate;
  std::optional<Level> price;
  std::string index;
  std::optional<Decimal> spread;
  std::optional<Tenor> frequency;
  std::optional<DayCount> day_count;
  std::optional<Roll> roll;
  std::string other_currency;
  std::string csa;
  std::optional<Decimal> margin;
  std::optional<Decimal> other_notional;
  std::optional<Decimal> other_rate;
  std::string other_index;
  std::optional<Decimal> far_price;
  std::optional<OptionType> type;
  std::optional<Decimal> strike;
  std::string instrument;  // a future, an option or a commodity
  std::optional<Decimal> quantity;
  // Flows on or after it are still owed, though their date has come. A tenor counts from as_of.
  std::optional<When> unsettled_from;

  bool operator==(const Deal&) const = default;
};

// Calls visit(name, pointer to member) for each field, by its name in files and the API.
template <typename Visit>
constexpr void ForEachDealField(const Visit& visit) {
  visit("product", &Deal::product);
  visit("side", &Deal::side);
  visit("currency", &Deal::currency);
  visit("notional", &Deal::notional);
  visit("start", &Deal::start);
  visit("end", &Deal::end);
  visit("rate", &Deal::rate);
  visit("price", &Deal::price);
  visit("index", &Deal::index);
  visit("spread", &Deal::spread);
  visit("frequency", &Deal::frequency);
  visit("day_count", &Deal::day_count);
  visit("roll", &Deal::roll);
  visit("other_currency", &Deal::other_currency);
  visit("csa", &Deal::csa);
  visit("margin", &Deal::margin);
  visit("other_notional", &Deal::other_notional);
  visit("other_rate", &Deal::other_rate);
  visit("other_index", &Deal::other_index);
  visit("far_price", &Deal::far_price);
  visit("type", &Deal::type);
  visit("strike", &Deal::strike);
  visit("instrument", &Deal::instrument);
  visit("quantity", &Deal::quantity);
  visit("unsettled_from", &Deal::unsettled_from);
}

inline bool IsListed(const Deal& deal) { return deal.product == Product::kListed; }
inline bool IsCommodity(const Deal& deal) {
  return deal.product == Product::kCommodityForward || deal.product == Product::kCommoditySwap;
}
inline bool IsOverTheCounter(const Deal& deal) { return !IsListed(deal) && !IsCommodity(deal); }

// All that can be checked without a market. Errors start with the field's name.
absl::Status Validate(const Deal& deal);

// Whether the start matters: it is given, or the product has a schedule.
inline bool UsesStart(const Deal& deal) {
  return deal.start || !deal.index.empty() || deal.product == Product::kXccy;
}

inline bool IsSwap(const Deal& deal) {
  return deal.far_price || !deal.index.empty() || deal.product == Product::kXccy;
}

// A price is positive, except that an option's premium may be zero and a future's anything.
absl::Status CheckPrice(const Deal& deal, Decimal price);
absl::Status CheckNumber(std::string_view field, Decimal value);
absl::Status CheckPositive(std::string_view field, Decimal value);

// The fields that are set, as "product=irs side=pay ...".
std::string ToString(const Deal& deal);

// The name of the first field that differs; empty if none does.
std::string_view FirstDifference(const Deal& a, const Deal& b);

}  // namespace plimsoll
