#include "plimsoll/engine/input/tables/number_reader.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "plimsoll/engine/core/text.h"
#include "plimsoll/engine/input/tables/text_file.h"

namespace plimsoll {
namespace {

constexpr size_t kLongestNumber = 100;

// Parts is a number taken apart. `digits` keeps its points and commas, and has a space in place of
// any other mark of grouping.
struct Parts {
  bool negative = false;
  bool percent = false;
  std::string digits;
  std::string_view exponent;
};

bool TakePrefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

std::optional<Parts> TakeApart(std::string_view text) {
  constexpr std::array<std::string_view, 7> kGroupings = {" ", "\u00A0", "\u202F", "\u2009",
                                                          "'", "\u2019", "_"};
  if (text.size() > kLongestNumber) return std::nullopt;
  Parts parts;
  if (text.starts_with('(') && text.ends_with(')')) {
    parts.negative = true;
    text = text.substr(1, text.size() - 2);
  } else {
    parts.negative =
        TakePrefix(text, "-") || TakePrefix(text, "\u2212") || TakePrefix(text, "\u2013");
    if (!parts.negative) TakePrefix(text, "+");
  }
  parts.percent = text.ends_with('%');
  if (parts.percent) text = Trim(text.substr(0, text.size() - 1));
  if (const size_t mark = text.find_first_of("eE"); mark != std::string_view::npos) {
    parts.exponent = text.substr(mark);
    std::string_view power = text.substr(mark + 1);
    if (!TakePrefix(power, "-")) TakePrefix(power, "+");
    if (!ParseDigits(power)) return std::nullopt;
    text = text.substr(0, mark);
  }
  while (!text.empty()) {
    if (IsDigit(text.front()) || text.front() == '.' || text.front() == ',') {
      parts.digits += text.front();
      text.remove_prefix(1);
    } else if (std::ranges::any_of(kGroupings, [&](auto mark) { return TakePrefix(text, mark); })) {
      parts.digits += ' ';
    } else {
      return std::nullopt;
    }
  }
  if (std::ranges::none_of(parts.digits, IsDigit)) return std::nullopt;
  return parts;
}

// Reads the digits with that decimal mark, and returns them with a point and no grouping. Returns
// nothing if they cannot be read that way, as when a group does not have three digits.
std::optional<std::string> ReadWith(std::string_view digits, char decimal_mark) {
  const size_t mark = std::min(digits.find(decimal_mark), digits.size());
  const std::string_view fraction = digits.substr(std::min(mark + 1, digits.size()));
  if (!std::ranges::all_of(fraction, IsDigit)) return std::nullopt;
  const std::string_view whole = digits.substr(0, mark);
  std::string plain;
  const size_t first_group = whole.find_first_not_of("0123456789");
  if (first_group != std::string_view::npos) {
    if (first_group < 1 || first_group > 3 || whole.front() == '0') return std::nullopt;
    if ((whole.size() - first_group) % 4 != 0) return std::nullopt;
    for (size_t i = first_group; i < whole.size(); ++i) {
      const bool fits =
          (i - first_group) % 4 == 0 ? whole[i] == whole[first_group] : IsDigit(whole[i]);
      if (!fits) return std::nullopt;
    }
  }
  std::ranges::copy_if(whole, std::back_inserter(plain), IsDigit);
  if (plain.empty()) plain = "0";
  return fraction.empty() ? plain : plain + "." + std::string(fraction);
}

struct MarkReadings {
  explicit MarkReadings(const Parts& parts)
      : with_point(ReadWith(parts.digits, '.')), with_comma(ReadWith(parts.digits, ',')) {
    // Nobody groups the digits before an exponent.
    if (!parts.exponent.empty() && Ambiguous()) {
      (parts.digits.find('.') != std::string::npos ? with_comma : with_point).reset();
    }
  }
  bool Ambiguous() const { return with_point && with_comma && with_point != with_comma; }

  std::optional<std::string> with_point;
  std::optional<std::string> with_comma;
};

// Returns true if the evidence shows that `mark` is the decimal mark, false if it shows that `mark`
// groups digits, and nothing if it does not settle the matter.
std::optional<bool> ShowsDecimalMark(const NumberReader::Evidence& seen, char mark) {
  const bool point = mark == '.';
  const bool decimal =
      point ? seen.decimal_point || seen.grouping_comma : seen.decimal_comma || seen.grouping_point;
  const bool grouping = point ? seen.grouping_point : seen.grouping_comma;
  const bool other_is_decimal = point ? seen.decimal_comma : seen.decimal_point;
  if (decimal && !grouping && !other_is_decimal) return true;
  if (!decimal && (grouping || (!point && other_is_decimal))) return false;
  return std::nullopt;
}

}  // namespace

void NumberReader::Evidence::Learn(std::string_view cell) {
  const std::optional<Parts> parts = TakeApart(cell);
  if (!parts) return;
  const MarkReadings readings(*parts);
  if (readings.with_point.has_value() == readings.with_comma.has_value()) return;
  const bool has_point = parts->digits.find('.') != std::string::npos;
  const bool has_comma = parts->digits.find(',') != std::string::npos;
  if (readings.with_point) {
    decimal_point = decimal_point || has_point;
    grouping_comma = grouping_comma || has_comma;
  } else {
    decimal_comma = decimal_comma || has_comma;
    grouping_point = grouping_point || has_point;
  }
}

void NumberReader::Evidence::Merge(const Evidence& other) {
  decimal_point = decimal_point || other.decimal_point;
  decimal_comma = decimal_comma || other.decimal_comma;
  grouping_point = grouping_point || other.grouping_point;
  grouping_comma = grouping_comma || other.grouping_comma;
}

bool NumberReader::LooksLikeNumber(std::string_view cell) {
  const std::optional<Parts> parts = TakeApart(cell);
  return parts && (ReadWith(parts->digits, '.') || ReadWith(parts->digits, ','));
}

std::optional<bool> NumberReader::IsDecimalMark(char mark) const {
  if (const std::optional<bool> verdict = ShowsDecimalMark(style_.column, mark)) return verdict;
  if (const std::optional<bool> verdict = ShowsDecimalMark(style_.file, mark)) return verdict;
  // Files with semicolons come from countries where a point may group digits. With no such sign, a
  // point is a decimal point.
  const bool foreign =
      style_.separator == ';' || style_.file.decimal_comma || style_.file.grouping_point;
  return mark == '.' && !foreign ? std::optional(true) : std::nullopt;
}

absl::StatusOr<std::string> NumberReader::Canonical(std::string_view cell) const {
  const std::optional<Parts> parts = TakeApart(cell);
  if (!parts) return BadInput("{} is not a number", Quote(cell));
  if (parts->percent && !style_.percent) return BadInput("{} must not be in percent", Quote(cell));
  const MarkReadings readings(*parts);
  bool with_point = readings.with_point.has_value();
  if (style_.decimal_mark) {
    with_point = style_.decimal_mark == '.';
  } else if (readings.Ambiguous()) {
    const char mark = parts->digits.find('.') != std::string::npos ? '.' : ',';
    const std::optional<bool> is_decimal = IsDecimalMark(mark);
    if (!is_decimal) {
      return BadInput(
          "{} could be {} or {}; write it so that it is clear, or say which mark is "
          "the decimal one (decimal_mark, --decimal-mark)",
          Quote(cell), readings.with_point.value_or(""), readings.with_comma.value_or(""));
    }
    with_point = *is_decimal == (mark == '.');
  }
  const std::optional<std::string>& plain = with_point ? readings.with_point : readings.with_comma;
  if (!plain) return BadInput("{} is not a number", Quote(cell));
  return fmt::format("{}{}{}", parts->negative ? "-" : "", *plain, parts->exponent);
}

absl::StatusOr<Decimal> NumberReader::ReadDecimal(std::string_view cell) const {
  PLIMSOLL_ASSIGN(const std::string text, Canonical(cell));
  if (const std::optional<Decimal> value = Decimal::Parse(text)) return *value;
  return BadInput("{} is too large", Quote(cell));
}

absl::StatusOr<double> NumberReader::ReadDouble(std::string_view cell) const {
  PLIMSOLL_ASSIGN(const std::string text, Canonical(cell));
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || std::abs(value) >= 1e18) {
    return BadInput("{} is out of range", Quote(cell));
  }
  return value;
}

}  // namespace plimsoll
