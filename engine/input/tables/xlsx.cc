#include "plimsoll/engine/input/tables/xlsx.h"

#include <charconv>
#include <cmath>
#include <map>

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/spelling.h"
#include "plimsoll/engine/core/text.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/engine/input/tables/xml_document.h"

namespace plimsoll {
namespace {

constexpr const char* kWorkbook = "xl/workbook.xml";
constexpr size_t kLongestFormulaShown = 100;

enum class Shown : uint8_t { kNumber, kDate, kPercent };

Shown ShownByCode(std::string_view code) {
  Shown shown = Shown::kNumber;
  char closing = 0;  // This ends the literal, colour or locale that is being skipped.
  for (size_t i = 0; i < code.size(); ++i) {
    const char c = code[i];
    if (closing != 0) {
      closing = c == closing ? '\0' : closing;
    } else if (c == '"' || c == '[') {
      closing = c == '[' ? ']' : c;
    } else if (c == '\\' || c == '_' || c == '*') {
      ++i;
    } else if (c == '%') {
      shown = Shown::kPercent;
    } else if (c == 'd' || c == 'D' || c == 'y' || c == 'Y') {
      shown = Shown::kDate;
    }
  }
  return shown;
}

Shown ShownByBuiltIn(int id) {
  if (id == 9 || id == 10) return Shown::kPercent;
  return (id >= 14 && id <= 17) || id == 22 ? Shown::kDate : Shown::kNumber;
}

// Returns the text of a string item. Text with mixed formatting is saved in several runs.
std::string TextIn(pugi::xml_node item) {
  std::string text = Child(item, "t").child_value();
  for (const pugi::xml_node run : Children(item, "r")) text += Child(run, "t").child_value();
  return text;
}

// Returns the column, counted from 0, of a reference such as "AB12".
size_t ColumnOf(std::string_view reference) {
  size_t column = 0;
  for (const char c : reference.substr(0, 4)) {
    if (c >= 'A' && c <= 'Z') column = (26 * column) + static_cast<size_t>(c - 'A' + 1);
  }
  return std::max<size_t>(column, 1) - 1;
}

// Returns true if the program that saved the workbook says that its formulas still need
// calculating. The node is the workbook's calcPr or a sheet's sheetCalcPr.
bool AwaitsCalculation(pugi::xml_node settings) {
  const bool manual = std::string_view(settings.attribute("calcMode").value()) == "manual";
  return settings.attribute("fullCalcOnLoad").as_bool() ||
         !settings.attribute("calcCompleted").as_bool(true) ||
         (manual && !settings.attribute("calcOnSave").as_bool(true));
}

enum class Result : uint8_t { kSound, kMaybeStale, kMissing };

// Judges the results that one sheet has saved for its formulas. It must see the cells in order.
class FormulaResults {
 public:
  explicit FormulaResults(bool awaits_calculation) : awaits_calculation_(awaits_calculation) {}

  Result Judge(pugi::xml_node cell, size_t column, size_t line) {
    const pugi::xml_node formula = Child(cell, "f");
    NoteArray(formula, column);
    const bool in_array = column < array_ends_.size() && line <= array_ends_[column];
    if (formula.empty() && !in_array) return Result::kSound;
    const std::string_view type = cell.attribute("t").as_string("n");
    const bool is_inline = type == "inlineStr";
    const pugi::xml_node saved = Child(cell, is_inline ? "is" : "v");
    const std::string value = is_inline ? TextIn(saved) : saved.child_value();
    // Only a formula that gives text can have an empty result.
    if (saved.empty() || (value.empty() && type != "str" && !is_inline)) return Result::kMissing;
    if (!awaits_calculation_) return Result::kSound;
    // A library that cannot calculate saves a zero or a blank for each formula. Any other value was
    // a real result once, but may be out of date.
    const bool stand_in = type != "s" && value.find_first_not_of("0.") == std::string::npos;
    return stand_in ? Result::kMissing : Result::kMaybeStale;
  }

 private:
  // An array formula is written only in the first cell of its range.
  void NoteArray(pugi::xml_node formula, size_t column) {
    const std::string_view kind = formula.attribute("t").value();
    if (kind != "array" && kind != "dataTable") return;
    const std::string_view range = formula.attribute("ref").value();
    const std::string_view last = range.substr(range.find(':') + 1);
    const size_t digits = std::min(last.find_first_of("0123456789"), last.size());
    const auto last_line = static_cast<size_t>(ParseDigits(last.substr(digits)).value_or(0));
    const size_t end = std::min(ColumnOf(last) + 1, kMostColumns);
    array_ends_.resize(std::max(array_ends_.size(), end));
    for (size_t c = column; c < end; ++c) array_ends_[c] = last_line;
  }

  bool awaits_calculation_;
  std::vector<size_t> array_ends_;  // An array formula fills each column down to this line.
};

class Workbook {
 public:
  explicit Workbook(ZipArchive& archive) : archive_(archive) {}

  absl::StatusOr<Grid> Read(const std::string& wanted) {
    PLIMSOLL_TRY(ReadParts());
    pugi::xml_document book;
    PLIMSOLL_TRY(Load(kWorkbook, book));
    if (Child(book.document_element(), "workbookPr").attribute("date1904").as_bool()) {
      day_zero_ = Date::FromDays(-24'107);  // 1904-01-01
    }
    awaits_calculation_ = AwaitsCalculation(Child(book.document_element(), "calcPr"));
    std::vector<std::string> names;
    std::vector<std::string> filled;
    Grid found;
    for (const pugi::xml_node sheet : Children(Child(book.document_element(), "sheets"), "sheet")) {
      const std::string& name = names.emplace_back(sheet.attribute("name").value());
      const bool hidden =
          std::string_view(sheet.attribute("state").as_string("visible")) != "visible";
      if (wanted.empty() ? hidden : FoldCase(name) != FoldCase(wanted)) continue;
      const auto link =
          sheet.find_attribute([](auto attribute) { return LocalName(attribute) == "id"; });
      absl::StatusOr<Grid> grid = ReadSheet(targets_[link.value()]);
      PLIMSOLL_TRY(At("sheet " + Quote(name), grid.status()));
      if (grid->rows.empty() && wanted.empty()) continue;
      filled.push_back(name);
      found = *std::move(grid);
      found.kind = "xlsx, sheet " + Quote(name);
    }
    if (filled.size() > 1) {
      return BadInput("has {} sheets with data, so name one with `sheet` or --sheet; {}",
                      filled.size(), Suggest("", filled));
    }
    if (filled.empty() && !wanted.empty())
      return BadInput("has no sheet {}; {}", Quote(wanted), Suggest(wanted, names));
    return found;
  }

 private:
  absl::Status Load(const std::string& name, pugi::xml_document& document) {
    PLIMSOLL_ASSIGN(const std::string bytes, archive_.Unpack(name));
    return At(Escape(name), ParseXml(bytes, document));
  }

  absl::Status ReadParts() {
    pugi::xml_document links;
    PLIMSOLL_TRY(Load("xl/_rels/workbook.xml.rels", links));
    for (const pugi::xml_node link : links.document_element()) {
      const std::string target = link.attribute("Target").value();
      const std::string path = target.starts_with('/') ? target.substr(1) : "xl/" + target;
      targets_[link.attribute("Id").value()] = path;
      const std::string_view type = link.attribute("Type").value();
      if (type.ends_with("/sharedStrings")) PLIMSOLL_TRY(ReadStrings(path));
      if (type.ends_with("/styles")) PLIMSOLL_TRY(ReadStyles(path));
    }
    return absl::OkStatus();
  }

  absl::Status ReadStrings(const std::string& path) {
    pugi::xml_document part;
    PLIMSOLL_TRY(Load(path, part));
    for (const pugi::xml_node item : Children(part.document_element(), "si"))
      strings_.emplace_back(Trim(TextIn(item)));
    return absl::OkStatus();
  }

  absl::Status ReadStyles(const std::string& path) {
    pugi::xml_document part;
    PLIMSOLL_TRY(Load(path, part));
    std::map<int, Shown> custom;
    for (const pugi::xml_node format : Child(part.document_element(), "numFmts")) {
      custom[format.attribute("numFmtId").as_int()] =
          ShownByCode(format.attribute("formatCode").value());
    }
    for (const pugi::xml_node style : Children(Child(part.document_element(), "cellXfs"), "xf")) {
      const int id = style.attribute("numFmtId").as_int();
      styles_.push_back(custom.contains(id) ? custom[id] : ShownByBuiltIn(id));
    }
    return absl::OkStatus();
  }

  absl::StatusOr<Grid> ReadSheet(const std::string& path) {
    pugi::xml_document part;
    PLIMSOLL_TRY(Load(path, part));
    Grid grid;
    FormulaResults results(awaits_calculation_ ||
                           AwaitsCalculation(Child(part.document_element(), "sheetCalcPr")));
    size_t line = 0;
    for (const pugi::xml_node cells :
         Children(Child(part.document_element(), "sheetData"), "row")) {
      GridRow row{.line = line = cells.attribute("r").as_ullong(line + 1)};
      size_t next = 0;
      for (const pugi::xml_node cell : Children(cells, "c")) {
        const size_t column =
            cell.attribute("r").empty() ? next : ColumnOf(cell.attribute("r").value());
        next = column + 1;
        const Result result = results.Judge(cell, column, line);
        const std::string text(Trim(result == Result::kMissing ? FormulaOf(cell) : TextOf(cell)));
        if (text.empty()) continue;
        if (column >= kMostColumns)
          return BadInput("row {}: has more than {} columns", line, kMostColumns);
        if (!IsUtf8(text)) return BadInput("row {}: a cell is not valid UTF-8", line);
        if (text.size() > kLongestCell)
          return BadInput("row {}: a cell is longer than {} bytes", line, kLongestCell);
        row.cells.resize(std::max(row.cells.size(), next));
        row.cells[column] = text;
        if (result == Result::kMaybeStale) grid.first_stale_lines.emplace(column, line);
        if (result == Result::kMissing && row.UncalculatedAt(column) == nullptr)
          row.uncalculated.push_back({column, ShownAs(cell) == Shown::kDate});
      }
      PLIMSOLL_TRY(grid.Add(std::move(row)));
    }
    return grid;
  }

  // A cell that shares another's formula has no text of its own.
  static std::string FormulaOf(pugi::xml_node cell) {
    const std::string_view formula = Child(cell, "f").child_value();
    return "=" + Escape(formula.empty() ? "..." : CutTo(formula, kLongestFormulaShown));
  }

  Shown ShownAs(pugi::xml_node cell) const {
    const size_t style = cell.attribute("s").as_uint();
    return style < styles_.size() ? styles_[style] : Shown::kNumber;
  }

  std::string TextOf(pugi::xml_node cell) const {
    const std::string_view type = cell.attribute("t").as_string("n");
    std::string value = Child(cell, "v").child_value();
    if (type == "inlineStr") return TextIn(Child(cell, "is"));
    if (value.empty()) return value;
    if (type == "s") {
      const auto index = static_cast<size_t>(ParseDigits(value).value_or(-1));
      return index < strings_.size() ? strings_[index] : "#REF!";
    }
    if (type == "b") return value == "0" ? "FALSE" : "TRUE";
    double number = 0;
    const auto [end, error] = std::from_chars(value.data(), value.data() + value.size(), number);
    if (type != "n" || error != std::errc() || end != value.data() + value.size()) return value;

    const Shown shown = ShownAs(cell);
    if (shown == Shown::kDate && std::abs(number) < 1e6) {
      return (day_zero_ + static_cast<int>(std::floor(number))).ToString();
    }
    // A spreadsheet keeps 15 digits. "1.234" is written as "1.2340", so that its point cannot be
    // taken for a mark of grouping.
    std::string text = fmt::format("{:.15g}", shown == Shown::kPercent ? 100 * number : number);
    if (text.size() > 4 && text[text.size() - 4] == '.') text += '0';
    return shown == Shown::kPercent ? text + '%' : text;
  }

  ZipArchive& archive_;
  std::map<std::string, std::string> targets_;
  std::vector<std::string> strings_;
  std::vector<Shown> styles_;
  bool awaits_calculation_ = false;
  Date day_zero_ = Date::FromDays(-25'569);  // 1899-12-30
};

}  // namespace

bool IsWorkbook(const ZipArchive& archive) { return archive.Has(kWorkbook); }

absl::StatusOr<Grid> ReadWorkbook(ZipArchive& archive, const std::string& sheet) {
  return Workbook(archive).Read(sheet);
}

}  // namespace plimsoll
