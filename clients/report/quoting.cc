#include "plimsoll/clients/report/quoting.h"

#include <fmt/core.h>

#include "plimsoll/engine/core/text.h"

namespace plimsoll {

std::string CsvText(std::string_view text) {
  const std::string safe = Escape(text);
  const size_t first = safe.find_first_not_of(' ');
  const bool formula = first != std::string::npos && safe.find_first_of("=+-@", first) == first;
  std::string cell = formula ? "'" : "";
  for (const char c : safe) cell.append(c == '"' ? 2 : 1, c);
  return cell.find_first_of(",;\"") == std::string::npos ? cell : fmt::format("\"{}\"", cell);
}

std::string HtmlText(std::string_view text) {
  std::string html;
  for (const char c : Escape(text)) {
    if (std::string_view("&<>\"'").find(c) == std::string_view::npos) {
      html += c;
    } else {
      html += fmt::format("&#{};", static_cast<int>(c));
    }
  }
  return html;
}

}  // namespace plimsoll
