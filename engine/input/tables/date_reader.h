#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/status.h"

namespace plimsoll {

enum class DateOrder : uint8_t { kDayFirst, kMonthFirst, kYearFirst };

// Reads the order of day, month and year from a format such as "%d/%m/%Y", "MM/DD/YY" or "ymd". The
// rest of the format is ignored.
absl::StatusOr<DateOrder> ParseDateFormat(std::string_view format);

// A DateReader reads dates as people write them: 2021-11-19, 19.11.2021, 11/19/21, 20211119, 19 Nov
// 2021 or 19 ноября 2021, each perhaps with a time of day. Two-digit years from 69 on are 19xx.
//
// 03/04/2021 could be in March or April. So call Learn on every date of a file before Read: one
// 25/04/2021 among them shows that the day comes first. If nothing settles the order, Read fails,
// except that a date with dots has its day first.
class DateReader {
 public:
  // An order that the user has `stated` overrides what is learnt.
  explicit DateReader(std::optional<DateOrder> stated = std::nullopt) : stated_(stated) {}

  void Learn(std::string_view cell);
  absl::StatusOr<Date> Read(std::string_view cell) const;

  // Returns true if the cell is a date in some order of day, month and year.
  static bool LooksLikeDate(std::string_view cell);

 private:
  std::optional<DateOrder> stated_;
  unsigned possible_orders_ = ~0U;  // It has a bit for each order that fits every date so far.
};

}  // namespace plimsoll
