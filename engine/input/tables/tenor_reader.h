#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "plimsoll/engine/core/date.h"

namespace plimsoll {

// Reads a tenor as publishers head their columns, in English or Russian: "3M", "6 Mo", "2 years",
// "y0.25", "1 нед.", "Срок 0.5 лет". A fraction of a year must be whole months.
std::optional<Tenor> ReadTenor(std::string_view text);

// The tenor of a curve's point. It also takes ON and O/N as one day, and a short fraction of months
// in weeks, as the US Treasury calls its six-week bill "1.5 Month".
std::optional<Tenor> PillarTenor(std::string_view text);

struct LabelledTenor {
  std::string label;  // in lower case
  Tenor tenor;
};

// Reads a header in which a curve's name may stand before the tenor: "RUB 3M", "DGS1MO". A bare
// number counts years after the few labels that are known to mean so: "DGS10", "period_0.25".
std::optional<LabelledTenor> ReadTenorHeader(std::string_view header);

}  // namespace plimsoll
