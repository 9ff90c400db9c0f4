#include "plimsoll/engine/core/date.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "plimsoll/engine/core/text.h"

namespace plimsoll {
namespace {

namespace chrono = std::chrono;

chrono::sys_days ToChrono(Date date) {
  return chrono::sys_days(chrono::days(date.days_since_1970()));
}

Date FromChrono(chrono::sys_days days) {
  return Date::FromDays(static_cast<int>(days.time_since_epoch().count()));
}

}  // namespace

std::optional<Tenor> Tenor::Parse(std::string_view text) {
  if (text.empty()) return std::nullopt;
  const bool business = text.size() > 2 && EqualsInAnyCase(text.substr(text.size() - 2), "BD");
  const std::optional<int> count = ParseDigits(text.substr(0, text.size() - (business ? 2 : 1)));
  if (!count || *count > 200 * 366) return std::nullopt;
  if (business) return BusinessDays(*count);
  Tenor tenor;
  switch (text.back()) {
    case 'D':
    case 'd':
      tenor = Days(*count);
      break;
    case 'W':
    case 'w':
      tenor = Days(7 * *count);
      break;
    case 'M':
    case 'm':
      tenor = Months(*count);
      break;
    case 'Y':
    case 'y':
      tenor = Years(*count);
      break;
    default:
      return std::nullopt;
  }
  if (!tenor.IsWithin200Years()) return std::nullopt;
  return tenor.count == 0 ? Tenor() : tenor;
}

std::string Tenor::ToString() const {
  if (CountsBusinessDays()) return fmt::format("{}BD", count);
  if (unit == Unit::kMonths) {
    return count % 12 == 0 ? fmt::format("{}Y", count / 12) : fmt::format("{}M", count);
  }
  return count != 0 && count % 7 == 0 ? fmt::format("{}W", count / 7) : fmt::format("{}D", count);
}

std::optional<Date> Date::FromCivil(int year, int month, int day) {
  if (year < kFirstYear || year > kLastYear || month < 1 || month > 12 || day < 1 || day > 31) {
    return std::nullopt;
  }
  const chrono::year_month_day civil = chrono::year(year) / month / day;
  if (!civil.ok()) return std::nullopt;
  return FromChrono(civil);
}

std::optional<Date> Date::Parse(std::string_view text) {
  if (text.size() != 10 || text[4] != '-' || text[7] != '-') return std::nullopt;
  return FromCivil(ParseDigits(text.substr(0, 4)).value_or(0),
                   ParseDigits(text.substr(5, 2)).value_or(0),
                   ParseDigits(text.substr(8, 2)).value_or(0));
}

Date::Civil Date::ToCivil() const {
  const chrono::year_month_day civil(ToChrono(*this));
  return {static_cast<int>(civil.year()), static_cast<int>(static_cast<unsigned>(civil.month())),
          static_cast<int>(static_cast<unsigned>(civil.day()))};
}

std::string Date::ToString() const {
  const Civil civil = ToCivil();
  return fmt::format("{:04}-{:02}-{:02}", civil.year, civil.month, civil.day);
}

bool Date::IsSupported() const {
  constexpr chrono::sys_days kFirst = chrono::year(kFirstYear) / 1 / 1;
  constexpr chrono::sys_days kLast = chrono::year(kLastYear) / 12 / 31;
  return kFirst <= ToChrono(*this) && ToChrono(*this) <= kLast;
}

Date Date::EndOfMonth() const {
  const chrono::year_month_day civil(ToChrono(*this));
  return FromChrono(civil.year() / civil.month() / chrono::last);
}

Date Date::operator+(Tenor tenor) const {
  if (tenor.unit == Tenor::Unit::kDays) return *this + tenor.count;
  const chrono::year_month_day civil(ToChrono(*this));
  const chrono::year_month month = civil.year() / civil.month() + chrono::months(tenor.count);
  return FromChrono(month / std::min(civil.day(), (month / chrono::last).day()));
}

}  // namespace plimsoll
