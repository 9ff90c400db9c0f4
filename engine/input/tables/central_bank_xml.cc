#include "plimsoll/engine/input/tables/central_bank_xml.h"

#include "plimsoll/engine/core/text.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/engine/input/tables/xml_document.h"

namespace plimsoll {
namespace {

std::string TextOf(pugi::xml_node parent, std::string_view child) {
  return std::string(Trim(Child(parent, child).child_value()));
}

GridRow RowOf(size_t line, std::vector<std::string> cells) {
  return {line, cells.size(), std::move(cells)};
}

// Returns the rate of one unit. The bank quotes for `Nominal` units, which is a power of ten, so
// the division is written as an exponent and loses no digit.
absl::StatusOr<std::string> RateForOne(pugi::xml_node quote) {
  const std::string nominal = TextOf(quote, "Nominal");
  if (!nominal.starts_with('1') || nominal.find_first_not_of('0', 1) != std::string::npos) {
    return BadInput("the Nominal {} is not 1, 10, 100 or the like", Quote(nominal));
  }
  return fmt::format("{}e-{}", TextOf(quote, "Value"), nominal.size() - 1);
}

}  // namespace

absl::StatusOr<Grid> ParseCentralBankXml(std::string_view utf8) {
  pugi::xml_document document;
  PLIMSOLL_TRY(ParseXml(utf8, document, pugi::encoding_utf8));
  const pugi::xml_node root = document.document_element();
  if (LocalName(root) != "ValCurs") {
    return BadInput("is XML or HTML, but not the Bank of Russia's ValCurs: it starts with {}",
                    Quote(root.name()));
  }
  Grid grid;
  grid.kind = "Bank of Russia XML";
  if (const std::vector<pugi::xml_node> records = Children(root, "Record"); !records.empty()) {
    PLIMSOLL_TRY(grid.Add(RowOf(0, {"Date", "Value"})));
    for (const pugi::xml_node record : records) {
      const size_t number = grid.rows.size();
      const absl::StatusOr<std::string> rate = RateForOne(record);
      PLIMSOLL_TRY(At(fmt::format("record {}", number), rate.status()));
      PLIMSOLL_TRY(grid.Add(RowOf(number, {record.attribute("Date").value(), *rate})));
    }
    return grid;
  }
  std::vector<std::string> codes = {"Date"};
  std::vector<std::string> rates = {root.attribute("Date").value()};
  for (const pugi::xml_node currency : Children(root, "Valute")) {
    codes.push_back(TextOf(currency, "CharCode"));
    const absl::StatusOr<std::string> rate = RateForOne(currency);
    PLIMSOLL_TRY(At(Quote(codes.back()), rate.status()));
    rates.push_back(*rate);
  }
  PLIMSOLL_TRY(grid.Add(RowOf(0, std::move(codes))));
  PLIMSOLL_TRY(grid.Add(RowOf(1, std::move(rates))));
  return grid;
}

}  // namespace plimsoll
