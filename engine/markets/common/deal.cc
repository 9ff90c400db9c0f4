#include "plimsoll/engine/markets/common/deal.h"

namespace plimsoll {
namespace {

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

std::string_view FirstDifference(const Deal& a, const Deal& b) {
  std::string_view found;
  ForEachDealField([&](std::string_view name, auto member) {
    if (found.empty() && a.*member != b.*member) found = name;
  });
  return found;
}

}  // namespace plimsoll
