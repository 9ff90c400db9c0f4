#pragma once

#include <optional>
#include <string>

#include "plimsoll/engine/input/tables/date_reader.h"

namespace plimsoll {

// A TableFormat is what the user says about a table. Each field is needed only if the table itself
// is ambiguous.
struct TableFormat {
  std::optional<DateOrder> date_order;
  std::optional<char> decimal_mark;  // It is '.' or ','.
  std::string sheet;                 // This names a workbook's sheet, or a file in a zip.

  bool operator==(const TableFormat&) const = default;
};

inline absl::StatusOr<char> ParseDecimalMark(std::string_view text) {
  if (text == "." || text == ",") return text.front();
  return BadInput("must be a point or a comma");
}

}  // namespace plimsoll
