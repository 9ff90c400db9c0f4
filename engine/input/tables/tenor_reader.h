#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "plimsoll/engine/core/date.h"

namespace plimsoll {

// Reads a tenor as publishers head their columns, in English or Russian: "3M", "6 Mo", "2 years",
// "y0.25", "1 нед.", "Срок 0.5 лет". A fraction of a year must be whole months.
std::optional<Tenor> ReadTenor(std::string_view text);

// Reads the tenor of a curve's pillar, which must be a positive length of calendar time. Besides
// what ReadTenor takes, it reads ON and O/N as one day. It also reads 0.25, 0.5, 0.75 and 1.5
// months as weeks, since the US Treasury calls its six-week bill "1.5 Month".
std::optional<Tenor> PillarTenor(std::string_view text);

struct LabelledTenor {
  std::string label;  // This is the text before the tenor, in lower case. It may be empty.
  Tenor tenor;
};

// Reads a header in which a curve's name may stand before the tenor, such as "RUB 3M" or "DGS1MO".
// After a few publishers' known labels, a bare number counts years, as in "DGS10" and
// "period_0.25".
std::optional<LabelledTenor> ReadTenorHeader(std::string_view header);

}  // namespace plimsoll
