#pragma once

#include <memory>

#include "plimsoll/engine/input/toml_section.h"
#include "plimsoll/engine/market_data/calendar.h"

namespace plimsoll {

// A base calendar, corrected by a file and then by the table's own lists.
std::shared_ptr<const Calendar> ReadCalendar(const Section& table);

}  // namespace plimsoll
