#pragma once

#include <string>
#include <string_view>

namespace plimsoll {

// Quotes text as one CSV cell. Text that a spreadsheet would run as a formula gets an apostrophe in
// front.
std::string CsvText(std::string_view text);

// Escapes text for an HTML element or a quoted attribute.
std::string HtmlText(std::string_view text);

}  // namespace plimsoll
