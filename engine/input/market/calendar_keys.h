#pragma once

#include <vector>

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/market_data/market_data.h"

namespace plimsoll {

// Reads the [calendar.N] tables and their files, and gives a calendar for each, in their order. It
// adds a warning to the document's notes for each calendar whose last known year ends before
// `as_of`, or within a month after it.
std::vector<NamedCalendar> ReadCalendars(const std::vector<Section>& tables, Date as_of);

}  // namespace plimsoll
