#pragma once

#include <optional>
#include <string_view>

#include "plimsoll/engine/core/date.h"

namespace plimsoll {

// Reads a tenor as publishers head their columns, in English or Russian: "3M", "6 Mo", "2 years",
// "y0.25", "1 нед.", "Срок 0.5 лет". A fraction of a year must be whole months.
std::optional<Tenor> ReadTenor(std::string_view text);

}  // namespace plimsoll
