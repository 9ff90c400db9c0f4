#pragma once

#include "plimsoll/engine/input/tables/table_format.h"
#include "plimsoll/engine/input/tables/toml_section.h"

namespace plimsoll {

// Reads the keys that settle what a table's file leaves ambiguous.
inline TableFormat ReadTableFormat(const Section& section) {
  TableFormat format{.sheet = section.Get<std::string>("sheet").value_or("")};
  if (const auto text = section.Get<std::string>("date_format")) {
    const absl::StatusOr<DateOrder> order = ParseDateFormat(*text);
    if (section.Check("date_format", order.status())) format.date_order = *order;
  }
  if (const auto mark = section.Get<std::string>("decimal_mark")) {
    const absl::StatusOr<char> parsed = ParseDecimalMark(*mark);
    if (section.Check("decimal_mark", parsed.status())) format.decimal_mark = *parsed;
  }
  return format;
}

}  // namespace plimsoll
