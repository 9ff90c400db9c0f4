#include "plimsoll/engine/core/decimal.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "plimsoll/engine/core/text.h"

namespace plimsoll {
namespace {

constexpr int kPlaces = 9;
constexpr int kMostWholeDigits = 18;

std::optional<int> ParseExponent(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  const std::optional<int> size = ParseDigits(text);
  if (!size || *size > 999) return std::nullopt;
  return negative ? -*size : *size;
}

}  // namespace

std::optional<Decimal> Decimal::FromDouble(double value) {
  if (!(std::abs(value) < 1e18)) return std::nullopt;
  const double units = std::trunc(value);
  return Decimal(static_cast<int64_t>(units)) +
         FromNanos(std::llround((value - units) * kNanosPerUnit));
}

std::optional<Decimal> Decimal::Parse(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  int exponent = 0;
  if (const size_t mark = text.find_first_of("eE"); mark != std::string_view::npos) {
    const std::optional<int> parsed = ParseExponent(text.substr(mark + 1));
    if (!parsed) return std::nullopt;
    exponent = *parsed;
    text = text.substr(0, mark);
  }
  const size_t point = std::min(text.find('.'), text.size());
  std::string digits(text.substr(0, point));
  if (point < text.size()) digits += text.substr(point + 1);
  if (digits.empty() || !std::ranges::all_of(digits, IsDigit)) return std::nullopt;

  const size_t zeros = digits.find_first_not_of('0');
  if (zeros == std::string::npos) return Decimal();
  digits.erase(0, zeros);
  const int64_t whole_digits = static_cast<int64_t>(point) - static_cast<int64_t>(zeros) + exponent;
  if (whole_digits > kMostWholeDigits) return std::nullopt;
  if (whole_digits + kPlaces < 0) return Decimal();

  // One digit beyond the ninth place is kept, to decide the rounding.
  digits.resize(static_cast<size_t>(whole_digits + kPlaces + 1), '0');
  Int128 tenths = 0;
  for (const char digit : digits) tenths = (tenths * 10) + (digit - '0');
  const Int128 nanos = (tenths + 5) / 10;
  return FromNanos(negative ? -nanos : nanos);
}

std::string Decimal::ToString() const {
  const Int128 size = Abs(*this).nanos_;
  std::string text = fmt::format("{}{}.{:09}", nanos_ < 0 ? "-" : "", size / kNanosPerUnit,
                                 static_cast<int64_t>(size % kNanosPerUnit));
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return text;
}

}  // namespace plimsoll
