#include "plimsoll/engine/markets/common/deal.h"

#include <algorithm>

namespace plimsoll {
namespace {

using FieldSet = uint32_t;

// The fields named in a list such as " rate index ", with a space on both sides of each.
consteval FieldSet Fields(std::string_view list) {
  FieldSet set = 0;
  FieldSet bit = 1;
  ForEachDealField([&](std::string_view name, auto /*member*/) {
    for (size_t at = list.find(name); at != std::string_view::npos; at = list.find(name, at + 1)) {
      if (list[at - 1] == ' ' && list[at + name.size()] == ' ') set |= bit;
    }
    bit <<= 1U;
  });
  return set;
}

struct ProductForm {
  Side first_side;
  Side second_side;
  FieldSet required;
  FieldSet optional;
};

constexpr ProductForm OverTheCounter(ProductForm form) {
  form.required |= Fields(" currency notional end ");
  form.optional |= Fields(" start csa margin unsettled_from ");
  return form;
}

constexpr ProductForm FormOf(Product product) {
  switch (product) {
    case Product::kIrs:
      return OverTheCounter({Side::kPay, Side::kReceive, Fields(" rate index "),
                             Fields(" spread frequency day_count roll ")});
    case Product::kFxForward:
      return OverTheCounter(
          {Side::kBuy, Side::kSell, Fields(" price "), Fields(" other_currency ")});
    case Product::kBasis:
      return OverTheCounter({Side::kPay, Side::kReceive, Fields(" index other_index "),
                             Fields(" spread frequency roll ")});
    case Product::kXccy:
      return OverTheCounter(
          {Side::kPay, Side::kReceive, Fields(" other_notional "),
           Fields(" rate index spread other_currency other_rate other_index frequency day_count "
                  "roll ")});
    case Product::kFxSwap:
      return OverTheCounter(
          {Side::kBuy, Side::kSell, Fields(" start price far_price "), Fields(" other_currency ")});
    case Product::kFxOption:
      return OverTheCounter({Side::kBuy, Side::kSell, Fields(" type strike "), Fields(" price ")});
    case Product::kListed:
      return {Side::kBuy, Side::kSell, Fields(" instrument quantity "), Fields(" price ")};
    case Product::kCommodityForward:
      return {Side::kBuy, Side::kSell, Fields(" instrument quantity price end "),
              Fields(" start unsettled_from ")};
    case Product::kCommoditySwap:
      return {Side::kBuy, Side::kSell, Fields(" instrument quantity price end start far_price "),
              Fields(" unsettled_from ")};
    case Product::kPayment:
      break;
  }
  return OverTheCounter({Side::kPay, Side::kReceive, 0, Fields(" rate day_count ")});
}

bool IsSet(const std::string& field) { return !field.empty(); }
template <typename T>
bool IsSet(const std::optional<T>& field) {
  return field.has_value();
}

absl::Status CheckValue(std::string_view field, Decimal value) { return CheckNumber(field, value); }

absl::Status CheckValue(std::string_view /*field*/, Par /*value*/) { return absl::OkStatus(); }

absl::Status CheckValue(std::string_view field, Date date) {
  if (date.IsSupported()) return absl::OkStatus();
  return BadInput("{}: must lie in the years {} to {}", field, Date::kFirstYear, Date::kLastYear);
}

absl::Status CheckValue(std::string_view field, Tenor tenor) {
  if (tenor.IsWithin200Years()) return absl::OkStatus();
  return BadInput("{}: a tenor must be from 0 days to 200 years", field);
}

template <typename Enum>
  requires std::is_enum_v<Enum>
absl::Status CheckValue(std::string_view field, Enum value) {
  return NameOf(value).empty() ? BadInput("{}: is not a known value", field) : absl::OkStatus();
}

template <typename... Kinds>
absl::Status CheckValue(std::string_view field, const std::variant<Kinds...>& value) {
  return std::visit([&](const auto& kind) { return CheckValue(field, kind); }, value);
}

template <typename T>
absl::Status CheckField(std::string_view field, const std::optional<T>& value) {
  return value ? CheckValue(field, *value) : absl::OkStatus();
}

// Names are checked against the market.
absl::Status CheckField(std::string_view /*field*/, const std::string& /*name*/) {
  return absl::OkStatus();
}

[[gnu::flatten]] FieldSet GivenFields(const Deal& deal) {
  FieldSet given = 0;
  FieldSet bit = 1;
  ForEachDealField([&](std::string_view /*name*/, auto member) {
    given |= IsSet(deal.*member) ? bit : 0;
    bit <<= 1U;
  });
  return given;
}

absl::Status Misplaced(std::string_view field, Product product, bool given) {
  return BadInput("{}: {} {}", field, NameOf(product), given ? "does not take it" : "needs it");
}

absl::Status CheckFields(const Deal& deal, Product product) {
  const ProductForm form = FormOf(product);
  const FieldSet required = Fields(" product side ") | form.required;
  const FieldSet given = GivenFields(deal);
  const FieldSet misplaced = (required & ~given) | (given & ~(required | form.optional));
  absl::Status status;
  FieldSet bit = 1;
  ForEachDealField([&](std::string_view name, auto member) __attribute__((always_inline)) {
    if (((given | misplaced) & bit) != 0 && status.ok()) {
      status = (misplaced & bit) != 0 ? Misplaced(name, product, (given & bit) != 0)
                                      : CheckField(name, deal.*member);
    }
    bit <<= 1U;
  });
  PLIMSOLL_TRY(status);
  if (deal.side != form.first_side && deal.side != form.second_side) {
    return BadInput("side: must be {} or {} for {}", NameOf(form.first_side),
                    NameOf(form.second_side), NameOf(product));
  }
  return absl::OkStatus();
}

absl::Status CheckCrossCurrency(const Deal& deal) {
  if (IsSet(deal.rate) == IsSet(deal.index))
    return BadInput("rate: xccy needs it or an index, not both");
  if (IsSet(deal.other_rate) == IsSet(deal.other_index))
    return BadInput("other_rate: xccy needs it or an other_index, not both");
  if (deal.spread && deal.rate) return BadInput("spread: goes with an index, not with a rate");
  return absl::OkStatus();
}

absl::Status CheckPayment(const Deal& deal) {
  if (deal.rate == Level(Par())) return BadInput("rate: a payment has no par rate");
  if (deal.rate && !deal.start) return BadInput("start: a payment of interest needs it");
  if (deal.day_count && !deal.rate) return BadInput("rate: a payment with a day_count needs it");
  return absl::OkStatus();
}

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
  } else if constexpr (std::is_same_v<T, std::string>) {
    return value;
  } else {
    return value.ToString();
  }
}

}  // namespace

std::string ToString(const Deal& deal) {
  std::string text;
  ForEachDealField([&](std::string_view name, auto member) {
    if (IsSet(deal.*member))
      text += fmt::format("{}{}={}", text.empty() ? "" : " ", name, FieldText(deal.*member));
  });
  return text;
}

absl::Status CheckNumber(std::string_view field, Decimal value) {
  if (-kLargestNumber <= value && value <= kLargestNumber) return absl::OkStatus();
  return absl::OutOfRangeError(fmt::format("{}: is too large; the most is 10^15", field));
}

absl::Status CheckPositive(std::string_view field, Decimal value) {
  PLIMSOLL_TRY(CheckNumber(field, value));
  if (value > Decimal()) return absl::OkStatus();
  return BadInput("{}: must be positive, not {}", field, value.ToString());
}

absl::Status CheckPrice(const Deal& deal, Decimal price) {
  if (IsListed(deal)) return CheckNumber("price", price);
  if (deal.product == Product::kFxOption && price == Decimal()) return absl::OkStatus();
  return CheckPositive("price", price);
}

absl::Status Validate(const Deal& deal) {
  if (!deal.product) return BadInput("product: is missing");
  PLIMSOLL_TRY(CheckFields(deal, *deal.product));
  if (deal.notional) PLIMSOLL_TRY(CheckPositive("notional", *deal.notional));
  if (deal.quantity) PLIMSOLL_TRY(CheckPositive("quantity", *deal.quantity));
  if (const auto* price = deal.price ? std::get_if<Decimal>(&*deal.price) : nullptr) {
    PLIMSOLL_TRY(CheckPrice(deal, *price));
  }
  if (deal.other_notional) PLIMSOLL_TRY(CheckPositive("other_notional", *deal.other_notional));
  if (deal.far_price) PLIMSOLL_TRY(CheckPositive("far_price", *deal.far_price));
  if (deal.strike) PLIMSOLL_TRY(CheckPositive("strike", *deal.strike));
  if (deal.product == Product::kXccy) PLIMSOLL_TRY(CheckCrossCurrency(deal));
  if (deal.frequency && deal.frequency->count == 0) return BadInput("frequency: must not be zero");
  if (deal.frequency && deal.frequency->CountsBusinessDays())
    return BadInput("frequency: counts days, weeks, months or years, and not business days");
  return deal.product == Product::kPayment ? CheckPayment(deal) : absl::OkStatus();
}

std::string_view FirstDifference(const Deal& a, const Deal& b) {
  std::string_view found;
  ForEachDealField([&](std::string_view name, auto member) {
    if (found.empty() && a.*member != b.*member) found = name;
  });
  return found;
}

}  // namespace plimsoll
