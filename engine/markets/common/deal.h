#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/core/names.h"
#include "plimsoll/engine/core/status.h"
#include "plimsoll/engine/market_data/day_count.h"
#include "plimsoll/engine/market_data/product.h"
#include "plimsoll/engine/market_data/schedule.h"

namespace plimsoll {

enum class Side : uint8_t { kBuy, kSell, kPay, kReceive };
enum class OptionType : uint8_t { kCall, kPut };

constexpr Names<Side, 4> NamesOf(Side /*tag*/) {
  return {{{Side::kBuy, "buy"},
           {Side::kSell, "sell"},
           {Side::kPay, "pay"},
           {Side::kReceive, "receive"}}};
}

constexpr Names<OptionType, 2> NamesOf(OptionType /*tag*/) {
  return {{{OptionType::kCall, "call"}, {OptionType::kPut, "put"}}};
}

// The rate or price at which a deal is worth nothing today.
struct Par {
  constexpr bool operator==(const Par&) const = default;
};

// A rate or a price: a number, or `par`.
using Level = std::variant<Decimal, Par>;
// A date, or a tenor that is turned into one when the deal is accepted.
using When = std::variant<Date, Tenor>;

// The largest size of any number in a request.
inline constexpr Decimal kLargestNumber{int64_t{1'000'000'000'000'000}};

// The one list of a deal's fields, as FIELD(type, name). The struct below, the tables' columns, the
// stored form and the codecs of the API all follow from it. A field's name is the same in all of
// them. Its place in the list is part of the stored format, so a new field goes at the end.
#define PLIMSOLL_DEAL_FIELDS(FIELD)                                                          \
  FIELD(std::optional<Product>, product)                                                     \
  FIELD(std::optional<Side>, side)                                                           \
  FIELD(std::string, currency)                                                               \
  FIELD(std::optional<Decimal>, notional)                                                    \
  FIELD(std::optional<When>, start) /* A tenor counts from the market's date. */             \
  FIELD(std::optional<When>, end)   /* A tenor counts from the start. */                     \
  FIELD(std::optional<Level>, rate)                                                          \
  FIELD(std::optional<Level>, price)                                                         \
  FIELD(std::string, index)                                                                  \
  FIELD(std::optional<Decimal>, spread)                                                      \
  FIELD(std::optional<Tenor>, frequency)                                                     \
  FIELD(std::optional<DayCount>, day_count)                                                  \
  FIELD(std::optional<Roll>, roll)                                                           \
  FIELD(std::string, other_currency)                                                         \
  FIELD(std::string, csa)               /* The currency that variation margin is paid in. */ \
  FIELD(std::optional<Decimal>, margin) /* Variation margin received so far. */              \
  FIELD(std::optional<Decimal>, other_notional)                                              \
  FIELD(std::optional<Decimal>, other_rate)                                                  \
  FIELD(std::string, other_index)                                                            \
  FIELD(std::optional<Decimal>, far_price)                                                   \
  FIELD(std::optional<OptionType>, type)                                                     \
  FIELD(std::optional<Decimal>, strike)                                                      \
  FIELD(std::string, instrument) /* A future, an option or a commodity. */                   \
  FIELD(std::optional<Decimal>, quantity)                                                    \
  /* Flows on or after this date are still owed, though their day has come. */               \
  FIELD(std::optional<When>, unsettled_from)                                                 \
  FIELD(std::optional<Tenor>, fixed_frequency)                                               \
  FIELD(std::optional<Tenor>, other_frequency)                                               \
  FIELD(std::optional<Stub>, stub)                                                           \
  FIELD(std::optional<int32_t>, payment_lag) /* In business days. */                         \
  FIELD(std::string, calendar)                                                               \
  FIELD(std::string, convention) /* It supplies the fields that the deal leaves out. */

// The terms of a trade or an order, as the caller states them. docs/book.md says which fields each
// product takes; setting another is an error. Rates and spreads are in percent.
struct Deal {
#define PLIMSOLL_DECLARE_FIELD(type, name) type name;
  PLIMSOLL_DEAL_FIELDS(PLIMSOLL_DECLARE_FIELD)
#undef PLIMSOLL_DECLARE_FIELD

  bool operator==(const Deal&) const = default;
};

// A set of a deal's fields. Bit i stands for the i-th field of PLIMSOLL_DEAL_FIELDS.
using FieldSet = uint64_t;

// Calls visit(name, pointer to member) for each field, in the order of the list.
template <typename Visit>
constexpr void ForEachDealField(const Visit& visit) {
#define PLIMSOLL_VISIT_FIELD(type, name) visit(#name, &Deal::name);
  PLIMSOLL_DEAL_FIELDS(PLIMSOLL_VISIT_FIELD)
#undef PLIMSOLL_VISIT_FIELD
}

// True if the deal has payments on more than one date, and so runs from a start to an end.
inline bool IsSwap(const Deal& deal) {
  return deal.far_price || !deal.index.empty() || deal.other_notional;
}

// True if the deal's start matters: it is given, or the deal has a schedule of coupons.
inline bool UsesStart(const Deal& deal) {
  return deal.start || !deal.index.empty() || deal.other_notional;
}

// The deal's price if it is a number. Null if it is `par` or is not given.
inline const Decimal* GivenPrice(const Deal& deal) {
  return deal.price ? std::get_if<Decimal>(&*deal.price) : nullptr;
}

inline bool IsSet(const std::string& field) { return !field.empty(); }
template <typename T>
bool IsSet(const std::optional<T>& field) {
  return field.has_value();
}

// These checks give OutOfRange for a size above kLargestNumber. Errors start with `field`.
absl::Status CheckNumber(std::string_view field, Decimal value);
absl::Status CheckPositive(std::string_view field, Decimal value);

// Refuses a number that is none of the enum's values, as can come from a cast or off the wire.
template <typename Enum>
absl::Status CheckKnown(std::string_view field, Enum value) {
  return NameOf(value).empty() ? BadInput("{}: is not a known value", field) : absl::OkStatus();
}

// A field's value as people write it. It is empty if the field is not set.
template <typename T>
std::string FieldText(const T& value) {
  if constexpr (requires { value.has_value(); }) {
    return value ? FieldText(*value) : "";
  } else if constexpr (requires { value.index(); }) {
    return std::visit([](const auto& held) { return FieldText(held); }, value);
  } else if constexpr (std::is_same_v<T, Par>) {
    return "par";
  } else if constexpr (std::is_enum_v<T>) {
    return std::string(NameOf(value));
  } else if constexpr (std::is_integral_v<T>) {
    return std::to_string(value);
  } else if constexpr (std::is_same_v<T, std::string>) {
    return value;
  } else {
    return value.ToString();
  }
}

// The fields that are set, as "product=irs side=pay ...".
std::string ToString(const Deal& deal);

// Returns the name of the first field in which a retry's deal, `sent`, differs from the deal as it
// was first sent, or empty text. `kept` is that first deal after its convention filled in the
// fields `from_convention`.
std::string_view FirstDifference(const Deal& kept, const Deal& sent, FieldSet from_convention = 0);

}  // namespace plimsoll
