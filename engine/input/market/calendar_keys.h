#pragma once

#include <memory>

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/market_data/calendar.h"

namespace plimsoll {

struct NamedCalendar {
  std::string name;
  std::shared_ptr<const Calendar> calendar;
  std::optional<int> last_known_year;  // empty if rules give the holidays of every year
};

// Reads a [calendar.N] table and its file. If `as_of` is past its last known year, or within a
// month of that, the document gets a note.
NamedCalendar ReadCalendar(const Section& table, Date as_of);

}  // namespace plimsoll
