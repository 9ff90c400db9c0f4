#include "plimsoll/engine/input/book/deal_text.h"

#include <set>

namespace plimsoll {
namespace {

template <typename T>
absl::StatusOr<T> ParsePlain(std::string_view text) {
  if constexpr (std::is_enum_v<T>) {
    return ParseName<T>(text);
  } else if constexpr (std::is_integral_v<T>) {
    return ParseBusinessDays(text);
  } else if constexpr (std::is_same_v<T, Tenor> || std::is_same_v<T, When>) {
    if (const std::optional<Tenor> tenor = Tenor::Parse(text)) return T(*tenor);
    if constexpr (std::is_same_v<T, When>) {
      if (const std::optional<Date> date = Date::Parse(text)) return T(*date);
      return BadInput("{} is neither a date such as 2025-09-30 nor a tenor such as 3M",
                      Quote(text));
    }
    return BadInput("{} is not a tenor such as 3M", Quote(text));
  } else {
    if constexpr (std::is_same_v<T, Level>) {
      if (EqualsInAnyCase(text, "par")) return T(Par());
    }
    PLIMSOLL_ASSIGN(const Decimal number, ParseNumber(text));
    return T(number);
  }
}

absl::Status SetPlain(std::string_view text, std::string& field) {
  field = text;
  return absl::OkStatus();
}

template <typename T>
absl::Status SetPlain(std::string_view text, std::optional<T>& field) {
  PLIMSOLL_ASSIGN(field, ParsePlain<T>(text));
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Decimal> ParseNumber(std::string_view text) {
  if (const std::optional<Decimal> number = Decimal::Parse(Trim(text))) return *number;
  return BadInput("{} is not a number such as 1500000.25", Quote(text));
}

absl::StatusOr<int32_t> ParseBusinessDays(std::string_view text) {
  // A program that holds a column with blanks as floating point writes 2 as "2.0".
  const size_t mark = text.find_first_of(".,");
  const bool only_zeros = mark != std::string_view::npos && text.size() - mark <= 3 &&
                          text.find_first_not_of('0', mark + 1) == std::string_view::npos;
  if (const std::optional<int> days = ParseDigits(only_zeros ? text.substr(0, mark) : text))
    return *days;
  if (const std::optional<Tenor> tenor = Tenor::Parse(text); tenor && tenor->CountsBusinessDays())
    return tenor->count;
  return BadInput("{} is not a count of business days, such as 2", Quote(text));
}

absl::Status SetDealField(Deal& deal, std::string_view name, std::string_view text) {
  std::optional<absl::Status> set;
  std::vector<std::string> known;
  ForEachDealField([&](std::string_view field, auto member) {
    if (field == name)
      set = Trim(text).empty() ? absl::OkStatus() : SetPlain(Trim(text), deal.*member);
    if (!set) known.emplace_back(field);
  });
  return set ? At(name, *set)
             : BadInput("{} is not a field of a deal; {}", Quote(name), Suggest(name, known));
}

absl::StatusOr<Deal> ParseDeal(std::string_view fields) {
  Deal deal;
  std::set<std::string_view> seen;
  for (size_t begin = 0; begin <= fields.size();) {
    const size_t end = std::min(fields.find(',', begin), fields.size());
    const std::string_view field = fields.substr(begin, end - begin);
    const size_t equals = field.find('=');
    if (equals == std::string_view::npos)
      return BadInput("{} is not FIELD=VALUE; commas go between fields, and not in numbers",
                      Quote(field));
    const std::string_view name = Trim(field.substr(0, equals));
    PLIMSOLL_TRY(SetDealField(deal, name, field.substr(equals + 1)));
    if (!seen.insert(name).second) return BadInput("{}: is given twice", name);
    begin = end + 1;
  }
  return deal;
}

}  // namespace plimsoll
