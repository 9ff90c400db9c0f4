#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace plimsoll {

// A tenor is a length of time, such as 3M. Weeks are held as days and years as months, so 1Y equals
// 12M. Only a deal's start and end may count business days, since counting them needs the deal's
// calendar.
struct Tenor {
  enum class Unit : uint8_t { kDays, kMonths, kBusinessDays };

  static constexpr Tenor Days(int days) { return {days, Unit::kDays}; }
  static constexpr Tenor Months(int months) { return {months, Unit::kMonths}; }
  static constexpr Tenor Years(int years) { return Months(12 * years); }
  static constexpr Tenor BusinessDays(int days) { return {days, Unit::kBusinessDays}; }
  // Reads "4D", "2BD", "2W", "18M" or "5Y", in upper or lower case. Returns nothing for other text,
  // or for more than 200 years.
  static std::optional<Tenor> Parse(std::string_view text);

  std::string ToString() const;
  constexpr bool IsWithin200Years() const {
    return count >= 0 && count <= 200 * (unit == Unit::kMonths ? 12 : 366);
  }
  constexpr bool CountsBusinessDays() const { return unit == Unit::kBusinessDays; }
  constexpr Tenor operator*(int times) const { return {count * times, unit}; }
  constexpr bool operator==(const Tenor&) const = default;

  int count = 0;
  Unit unit = Unit::kDays;
};

// A Date is a calendar day, with no time of day and no time zone.
class Date {
 public:
  // A date that a user gives must lie within these years. Arithmetic may go a little beyond them.
  static constexpr int kFirstYear = 1910;
  static constexpr int kLastYear = 2189;

  struct Civil {
    int year;
    int month;
    int day;
  };

  constexpr Date() = default;
  static constexpr Date FromDays(int days_since_1970) {
    Date date;
    date.days_ = days_since_1970;
    return date;
  }
  // Returns a date that is before every supported one.
  static constexpr Date Earliest() { return FromDays(-100'000); }
  // FromCivil and Parse return nothing for a date that does not exist or is not supported.
  static std::optional<Date> FromCivil(int year, int month, int day);
  static std::optional<Date> Parse(std::string_view text);  // The form is YYYY-MM-DD.

  constexpr int days_since_1970() const { return days_; }
  Civil ToCivil() const;
  std::string ToString() const;
  bool IsSupported() const;  // True from kFirstYear to kLastYear.
  constexpr bool IsWeekend() const {
    const int since_thursday = ((days_ % 7) + 7) % 7;  // 1970-01-01 was a Thursday.
    return since_thursday == 2 || since_thursday == 3;
  }
  Date EndOfMonth() const;

  // Adds a tenor, which must not count business days. If the resulting month is too short, the
  // result is its last day: 31 January 2025 + 1M is 28 February.
  Date operator+(Tenor tenor) const;
  constexpr Date operator+(int days) const { return FromDays(days_ + days); }
  constexpr Date operator-(int days) const { return FromDays(days_ - days); }
  constexpr int operator-(Date other) const { return days_ - other.days_; }
  constexpr auto operator<=>(const Date&) const = default;

 private:
  int32_t days_ = 0;
};

}  // namespace plimsoll
