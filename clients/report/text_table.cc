#include "plimsoll/clients/report/text_table.h"

#include <fmt/format.h>

#include <algorithm>

#include "plimsoll/engine/core/text.h"

namespace plimsoll {
namespace {

size_t Width(std::string_view text) {
  size_t width = 0;
  for (; !text.empty(); ++width) TakeCodePoint(text);
  return width;
}

}  // namespace

TextTable::TextTable(std::vector<std::string> header, size_t text_columns)
    : text_columns_(text_columns) {
  AddRow(std::move(header));
}

void TextTable::AddRow(std::vector<std::string> cells) {
  for (std::string& cell : cells) cell = Escape(cell);
  rows_.push_back(std::move(cells));
}

std::string TextTable::ToString() const {
  std::vector<size_t> widths;
  for (const std::vector<std::string>& row : rows_) {
    widths.resize(std::max(widths.size(), row.size()));
    for (size_t c = 0; c < row.size(); ++c) widths[c] = std::max(widths[c], Width(row[c]));
  }
  std::string text;
  for (const std::vector<std::string>& row : rows_) {
    std::string line;
    for (size_t c = 0; c < row.size(); ++c) {
      const std::string padding(widths[c] - Width(row[c]), ' ');
      line += c < text_columns_ ? row[c] + padding : padding + row[c];
      line += "  ";
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

std::string FormatAmount(Decimal amount) {
  constexpr int64_t kNanosPerCent = Decimal::kNanosPerUnit / 100;
  const Int128 cents = (Abs(amount).nanos() + (kNanosPerCent / 2)) / kNanosPerCent;
  std::string whole = fmt::format("{}", cents / 100);
  for (size_t end = whole.size(); end > 3; end -= 3) whole.insert(end - 3, 1, ',');
  return fmt::format("{}{}.{:02}", amount < Decimal() && cents > 0 ? "-" : "", whole,
                     static_cast<int>(cents % 100));
}

std::string FormatMoney(const std::optional<Money>& amount) {
  return amount ? FormatAmount(amount->amount()) : "-";
}

}  // namespace plimsoll
