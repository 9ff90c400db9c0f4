#include "plimsoll/engine/markets/common/product_form.h"

namespace plimsoll {
namespace {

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

// The only whole number in a deal is its payment lag.
absl::Status CheckValue(std::string_view field, int32_t days) {
  if (days >= 0 && days <= kLongestPaymentLag) return absl::OkStatus();
  return BadInput("{}: must be from 0 to {} business days, not {}", field, kLongestPaymentLag,
                  days);
}

template <typename Enum>
  requires std::is_enum_v<Enum>
absl::Status CheckValue(std::string_view field, Enum value) {
  return CheckKnown(field, value);
}

template <typename... Kinds>
absl::Status CheckValue(std::string_view field, const std::variant<Kinds...>& value) {
  return std::visit([&](const auto& kind) { return CheckValue(field, kind); }, value);
}

template <typename T>
absl::Status CheckField(std::string_view field, const std::optional<T>& value) {
  return value ? CheckValue(field, *value) : absl::OkStatus();
}

// Names are checked later, against the market data.
absl::Status CheckField(std::string_view /*field*/, const std::string& /*name*/) {
  return absl::OkStatus();
}

absl::Status CheckFrequency(std::string_view field, Tenor frequency) {
  if (frequency.count == 0) return BadInput("{}: must not be zero", field);
  if (!frequency.CountsBusinessDays()) return absl::OkStatus();
  return BadInput("{}: counts days, weeks, months or years, and not business days", field);
}

absl::Status Misplaced(std::string_view field, Product product, bool given) {
  return BadInput("{}: {} {}", field, NameOf(product), given ? "does not take it" : "needs it");
}

absl::Status CheckFields(const ProductForm& form, const Deal& deal) {
  const FieldSet required = Fields({"product", "side"}) | form.required;
  const FieldSet given = GivenFields(deal);
  const FieldSet misplaced = (required & ~given) | (given & ~(required | form.optional));
  absl::Status status;
  FieldSet bit = 1;
  ForEachDealField([&](std::string_view name, auto member) __attribute__((always_inline)) {
    if (((given | misplaced) & bit) != 0 && status.ok()) {
      status = (misplaced & bit) != 0 ? Misplaced(name, form.product, (given & bit) != 0)
                                      : CheckField(name, deal.*member);
    }
    bit <<= 1U;
  });
  PLIMSOLL_TRY(status);
  if (deal.side != form.sides[0] && deal.side != form.sides[1]) {
    return BadInput("side: must be {} or {} for {}", NameOf(form.sides[0]), NameOf(form.sides[1]),
                    NameOf(form.product));
  }
  return absl::OkStatus();
}

}  // namespace

[[gnu::flatten]] FieldSet GivenFields(const Deal& deal) {
  FieldSet given = 0;
  FieldSet bit = 1;
  ForEachDealField([&](std::string_view /*name*/, auto member) {
    given |= IsSet(deal.*member) ? bit : 0;
    bit <<= 1U;
  });
  return given;
}

absl::Status CheckPrice(const ProductForm& form, Decimal price) {
  if (form.price == PriceKind::kQuoted) return CheckNumber("price", price);
  if (form.price == PriceKind::kPremium && price == Decimal()) return absl::OkStatus();
  return CheckPositive("price", price);
}

absl::Status Validate(const ProductForm* form, const Deal& deal) {
  if (!deal.product) return BadInput("product: is missing");
  if (form == nullptr) {
    PLIMSOLL_TRY(CheckKnown("product", *deal.product));
    return BadInput("product: is not traded on this market");
  }
  PLIMSOLL_TRY(CheckFields(*form, deal));
  if (deal.notional) PLIMSOLL_TRY(CheckPositive("notional", *deal.notional));
  if (deal.quantity) PLIMSOLL_TRY(CheckPositive("quantity", *deal.quantity));
  if (const Decimal* price = GivenPrice(deal)) PLIMSOLL_TRY(CheckPrice(*form, *price));
  if (deal.other_notional) PLIMSOLL_TRY(CheckPositive("other_notional", *deal.other_notional));
  if (deal.far_price) PLIMSOLL_TRY(CheckPositive("far_price", *deal.far_price));
  if (deal.strike) PLIMSOLL_TRY(CheckPositive("strike", *deal.strike));
  if (form->check != nullptr) PLIMSOLL_TRY(form->check(deal));
  if (deal.frequency) PLIMSOLL_TRY(CheckFrequency("frequency", *deal.frequency));
  if (deal.fixed_frequency) PLIMSOLL_TRY(CheckFrequency("fixed_frequency", *deal.fixed_frequency));
  if (deal.other_frequency) PLIMSOLL_TRY(CheckFrequency("other_frequency", *deal.other_frequency));
  return absl::OkStatus();
}

}  // namespace plimsoll
