#pragma once

#include <string>
#include <string_view>

namespace plimsoll {

// Text as one CSV cell. What a spreadsheet would run as a formula gets an apostrophe in front.
std::string CsvText(std::string_view text);

// Text for an HTML element or a quoted attribute.
std::string HtmlText(std::string_view text);

}  // namespace plimsoll
