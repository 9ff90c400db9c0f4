#include "plimsoll/engine/markets/common/deal.h"

namespace plimsoll {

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

std::string_view FirstDifference(const Deal& kept, const Deal& sent, FieldSet from_convention) {
  std::string_view found;
  ForEachDealField([&](std::string_view name, auto member) {
    const bool differs =
        (from_convention & 1U) != 0 ? IsSet(sent.*member) : kept.*member != sent.*member;
    if (found.empty() && differs) found = name;
    from_convention >>= 1U;
  });
  return found;
}

}  // namespace plimsoll
