#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/status.h"

namespace plimsoll {

enum class DateOrder : uint8_t { kDayFirst, kMonthFirst, kYearFirst };

// From a format such as "%d/%m/%Y", "MM/DD/YY" or "ymd". Only the order counts.
absl::StatusOr<DateOrder> ParseDateFormat(std::string_view format);

// Reads dates as people write them: 2021-11-19, 19.11.2021, 11/19/21, 20211119, 19 Nov 2021,
// 19 ноября 2021, each perhaps with a time of day. Two-digit years from 69 are 19xx.
//
// 03/04/2021 could be either of two days, so a reader first learns from every date of its file.
class DateReader {
 public:
  explicit DateReader(std::optional<DateOrder> stated = std::nullopt) : stated_(stated) {}

  void Learn(std::string_view cell);
  absl::StatusOr<Date> Read(std::string_view cell) const;

  // Whether some reader would take it for a date.
  static bool LooksLikeDate(std::string_view cell);

 private:
  std::optional<DateOrder> stated_;
  unsigned possible_orders_ = ~0U;  // a bit for each order that fits every date so far
};

}  // namespace plimsoll
