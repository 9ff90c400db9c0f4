#include "plimsoll/engine/input/tables/date_reader.h"

#include <algorithm>
#include <array>
#include <vector>

#include "plimsoll/engine/core/text.h"

namespace plimsoll {
namespace {

constexpr size_t kLongestDate = 60;
constexpr size_t kOrders = 3;

constexpr unsigned BitOf(DateOrder order) { return 1U << static_cast<unsigned>(order); }

std::optional<int> MonthNamed(std::string_view word) {
  // A word names a month if it begins one of these, and has three letters or more.
  constexpr std::array<std::array<std::string_view, 3>, 12> kMonths = {{
      {"january", "январь", "января"},
      {"february", "февраль", "февраля"},
      {"march", "март", "марта"},
      {"april", "апрель", "апреля"},
      {"may", "май", "мая"},
      {"june", "июнь", "июня"},
      {"july", "июль", "июля"},
      {"august", "август", "августа"},
      {"september", "сентябрь", "сентября"},
      {"october", "октябрь", "октября"},
      {"november", "ноябрь", "ноября"},
      {"december", "декабрь", "декабря"},
  }};
  const size_t shortest = static_cast<unsigned char>(word.front()) < 0x80 ? 3 : 6;
  for (size_t month = 0; month < kMonths.size() && word.size() >= shortest; ++month) {
    if (std::ranges::any_of(kMonths[month], [&](auto name) { return name.starts_with(word); })) {
      return static_cast<int>(month) + 1;
    }
  }
  return std::nullopt;
}

std::string_view WithoutTime(std::string_view text) {
  const size_t colon = text.find(':');
  if (colon == std::string_view::npos) return text;
  const size_t before_hour = text.find_last_of(" t", colon);
  return before_hour == std::string_view::npos ? text : text.substr(0, before_hour);
}

// Splits text into runs of digits and runs of letters. Returns none if anything but a date's usual
// punctuation lies between them.
std::vector<std::string_view> Words(std::string_view text) {
  const auto is_letter = [](char c) {
    return (c >= 'a' && c <= 'z') || (static_cast<unsigned char>(c) >= 0x80);
  };
  std::vector<std::string_view> words;
  while (!text.empty()) {
    const auto end = IsDigit(text.front()) ? std::ranges::find_if_not(text, IsDigit)
                                           : std::ranges::find_if_not(text, is_letter);
    const auto length = static_cast<size_t>(end - text.begin());
    if (length > 0) words.push_back(text.substr(0, length));
    if (length == 0 && std::string_view(" -./,").find(text.front()) == std::string_view::npos) {
      return {};
    }
    text.remove_prefix(std::max<size_t>(length, 1));
  }
  if (words.size() == 4 && (words.back() == "г" || words.back() == "года")) words.pop_back();
  return words;
}

std::optional<Date> Assemble(std::string_view year, std::string_view month, std::string_view day) {
  const std::optional<int> number = ParseDigits(year);
  if (!number || (year.size() != 2 && year.size() != 4) || day.size() > 2) return std::nullopt;
  const int century = *number >= 69 ? 1900 : 2000;
  const std::optional<int> month_number =
      month.size() <= 2 ? ParseDigits(month) : MonthNamed(month);
  return Date::FromCivil(year.size() == 2 ? century + *number : *number, month_number.value_or(0),
                         ParseDigits(day).value_or(0));
}

// Readings holds the date that a cell would be in each order of day, month and year.
struct Readings {
  explicit Readings(std::string_view cell) {
    if (cell.size() > kLongestDate) return;
    const std::string folded = FoldCase(cell);
    const std::string_view text = WithoutTime(folded);
    std::vector<std::string_view> words = Words(text);
    if (text.size() == 8 && ParseDigits(text)) {
      words = {text.substr(0, 4), text.substr(4, 2), text.substr(6, 2)};
    }
    if (words.size() != 3) return;
    dates = {Assemble(words[2], words[1], words[0]), Assemble(words[2], words[0], words[1]),
             Assemble(words[0], words[1], words[2])};
    const bool numeric = IsDigit(words[0].front()) && IsDigit(words[1].front());
    order_is_open = numeric && words[0].size() <= 2;
    dotted = text.find('.') != std::string_view::npos;
  }

  // Returns a bit for each order that gives a real date. Year-first is left out, since a two-digit
  // year comes first only if the user says so.
  unsigned ValidOrders() const {
    return (dates[0] ? BitOf(DateOrder::kDayFirst) : 0) |
           (dates[1] ? BitOf(DateOrder::kMonthFirst) : 0);
  }

  std::array<std::optional<Date>, kOrders> dates;  // They are indexed by DateOrder.
  bool order_is_open = false;  // True if the cell's form does not show the order, as in 03/04/21.
  bool dotted = false;
};

}  // namespace

absl::StatusOr<DateOrder> ParseDateFormat(std::string_view format) {
  std::string order;
  for (char c : FoldCase(format)) {
    if (c == 'b') c = 'm';
    if ((c == 'd' || c == 'm' || c == 'y') && order.find(c) == std::string::npos) order += c;
  }
  if (order == "dmy") return DateOrder::kDayFirst;
  if (order == "mdy") return DateOrder::kMonthFirst;
  if (order == "ymd") return DateOrder::kYearFirst;
  return BadInput("{} is not a date format such as %d/%m/%Y, %m/%d/%y or %y-%m-%d", Quote(format));
}

bool DateReader::LooksLikeDate(std::string_view cell) {
  return std::ranges::any_of(Readings(cell).dates, [](auto date) { return date.has_value(); });
}

void DateReader::Learn(std::string_view cell) {
  const Readings readings(cell);
  if (readings.order_is_open && readings.ValidOrders() != 0)
    possible_orders_ &= readings.ValidOrders();
}

absl::StatusOr<Date> DateReader::Read(std::string_view cell) const {
  const Readings readings(cell);
  const auto& [day_first, month_first, year_first] = readings.dates;
  std::optional<Date> date = day_first ? day_first : month_first;
  if (!readings.order_is_open) {
    if (!date || (stated_ == DateOrder::kYearFirst && year_first)) date = year_first;
  } else if (stated_) {
    date = readings.dates.at(static_cast<size_t>(*stated_));
  } else if (date) {
    const unsigned orders = possible_orders_ & readings.ValidOrders();
    if (orders == 0) {
      return BadInput("{}: the file has dates with the day first and with the month first",
                      Quote(cell));
    }
    if (orders == BitOf(DateOrder::kMonthFirst)) date = month_first;
    // Wherever dates are written with dots, the day comes first.
    if (orders == (BitOf(DateOrder::kDayFirst) | BitOf(DateOrder::kMonthFirst)) &&
        day_first != month_first && !readings.dotted) {
      return BadInput(
          "{} could be {} or {}; say which, as in date_format = \"%d/%m/%Y\" or "
          "--date-format",
          Quote(cell), day_first.value_or(Date()).ToString(),
          month_first.value_or(Date()).ToString());
    }
  }
  if (date) return *date;
  if (cell.size() == 5 && ParseDigits(cell)) {
    return BadInput(
        "{} is not a date; if it is a spreadsheet's day number, format the column as "
        "dates and save again",
        Quote(cell));
  }
  return BadInput("{} is not a date from {} to {}", Quote(cell), Date::kFirstYear, Date::kLastYear);
}

}  // namespace plimsoll
