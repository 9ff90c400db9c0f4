#pragma once

#include <optional>
#include <string>

#include "plimsoll/engine/input/tables/date_reader.h"

namespace plimsoll {

// What the user says of a table. Needed only where the table itself leaves it open.
struct TableFormat {
  std::optional<DateOrder> date_order;
  std::optional<char> decimal_mark;  // '.' or ','
  std::string sheet;                 // of a workbook, or a file in a zip
};

inline absl::StatusOr<char> ParseDecimalMark(std::string_view text) {
  if (text == "." || text == ",") return text.front();
  return BadInput("must be a point or a comma");
}

}  // namespace plimsoll
