#pragma once

#include <memory>

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/market_data/calendar.h"

namespace plimsoll {

struct NamedCalendar {
  std::string name;
  std::shared_ptr<const Calendar> calendar;
  std::optional<int> last_known_year;  // It is empty if the holidays are known for every year.
};

// Reads a [calendar.N] table and its file. It adds a warning to the document's notes if the
// calendar's last known year ends before `as_of`, or within a month after it.
NamedCalendar ReadCalendar(const Section& table, Date as_of);

}  // namespace plimsoll
