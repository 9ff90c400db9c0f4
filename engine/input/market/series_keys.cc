#include "plimsoll/engine/input/market/series_keys.h"

#include <fmt/format.h>

#include <algorithm>
#include <variant>

#include "plimsoll/engine/input/market/format_keys.h"

namespace plimsoll {
namespace {

// A MissingMark is an entry of `missing`: a number or a word that stands for no value.
struct MissingMark {
  std::variant<double, std::string> value;
};

absl::Status FromToml(const TomlNode& node, MissingMark& out) {
  if (const auto* word = std::get_if<std::string>(&node.scalar)) {
    out.value = *word;
    return absl::OkStatus();
  }
  const bool read = FromToml(node, out.value.emplace<double>()).ok();
  return read ? absl::OkStatus() : BadInput("must hold only numbers, and words in quotes");
}

// A ColumnName is a header, a list of the headers in several rows, or a position, in the form that
// SeriesHeader::Find takes.
struct ColumnName {
  std::string text;
};

absl::Status FromToml(const TomlNode& node, ColumnName& out) {
  std::vector<std::string> parts;
  if (const auto* position = std::get_if<int64_t>(&node.scalar)) {
    out.text = fmt::format("#{}", *position);
  } else if (FromToml(node, parts).ok()) {
    out.text = fmt::format("{}", fmt::join(parts, " / "));
  } else if (!FromToml(node, out.text).ok()) {
    return BadInput("must be a header in quotes, a list of headers, or a position from 1");
  }
  return absl::OkStatus();
}

std::optional<std::string> ColumnNameAt(const Section& section, std::string_view key) {
  const std::optional<ColumnName> name = section.Get<ColumnName>(key);
  return name ? std::optional(name->text) : std::nullopt;
}

// A CellValue is the text that a cell must hold for its row to be picked. The file may give it as
// text or as a whole number.
struct CellValue {
  std::string text;
};

absl::Status FromToml(const TomlNode& node, CellValue& out) {
  const auto* whole = std::get_if<int64_t>(&node.scalar);
  if (whole == nullptr) return FromToml(node, out.text);
  out.text = std::to_string(*whole);
  return absl::OkStatus();
}

std::map<std::string, std::string> ReadWhere(const Section& section, std::string_view key) {
  std::map<std::string, std::string> where;
  if (const std::optional<Section> table = section.Table(key)) {
    for (const std::string& header : table->Keys()) {
      if (const auto value = table->Get<CellValue>(header)) where[header] = value->text;
    }
  }
  return where;
}

// Returns the tenors that one header row gives these columns, stopping at the first column that
// gives no new one. All must have the same label, since "RUB 1Y" and "USD 2Y" are not of one curve.
std::vector<Tenor> TenorsInRow(const GridRow& row, const std::vector<size_t>& columns) {
  std::vector<Tenor> tenors;
  std::string label;
  for (const size_t column : columns) {
    const std::optional<LabelledTenor> read = ReadTenorHeader(row.Cell(column));
    if (!read || std::ranges::count(tenors, read->tenor) > 0) break;
    if (!tenors.empty() && read->label != label) break;
    label = read->label;
    tenors.push_back(read->tenor);
  }
  return tenors;
}

using RowsByCell = std::map<std::string, SeriesFile::Rows>;
using RowsByTenor = std::vector<std::pair<Tenor, SeriesFile::Rows>>;

// Joins the groups whose cells spell one tenor, such as "12M" and "1Y".
absl::StatusOr<RowsByTenor> GroupByTenor(const SeriesFile& file, size_t tenor_column,
                                         const RowsByCell& groups) {
  if (groups.size() > kMostColumns)
    return BadInput("{} has more than {} tenors", file.label(), kMostColumns);
  RowsByTenor found;
  std::optional<std::string> label;
  for (const auto& [cell, rows] : groups) {
    const std::optional<LabelledTenor> read = ReadTenorHeader(cell);
    if (!read || read->label != label.value_or(read->label)) {
      return file.Fault(
          rows.front().row, tenor_column,
          BadInput("{} is not {}; `columns` can pick the tenors, as in {{ 1Y = \"1 "
                   "year\" }}",
                   Quote(cell), read ? "of the same curve as the rest" : "a tenor such as 3M"));
    }
    label = read->label;
    const auto same = std::ranges::find(found, read->tenor, &RowsByTenor::value_type::first);
    SeriesFile::Rows& all = same != found.end()
                                ? same->second
                                : found.emplace_back(read->tenor, SeriesFile::Rows()).second;
    all.insert(all.end(), rows.begin(), rows.end());
    std::ranges::sort(all);
  }
  return found;
}

absl::StatusOr<SeriesFile::Rows> RowsHolding(const SeriesFile& file, const RowsByCell& groups,
                                             const std::string& wanted) {
  std::vector<std::string> known;
  const std::optional<LabelledTenor> tenor = ReadTenorHeader(wanted);
  SeriesFile::Rows held;
  for (const auto& [cell, rows] : groups) {
    const std::optional<LabelledTenor> own = ReadTenorHeader(cell);
    if (FoldCase(cell) == FoldCase(wanted) ||
        (tenor && own && own->tenor == tenor->tenor && own->label == tenor->label))
      held.insert(held.end(), rows.begin(), rows.end());
    known.push_back(cell);
  }
  std::ranges::sort(held);
  if (!held.empty()) return held;
  return BadInput("{} has no row with the tenor {}; {}", file.label(), Quote(wanted),
                  Suggest(wanted, known));
}

}  // namespace

SeriesKeys::SeriesKeys(Section section, double unit, std::function<absl::Status(double)> check)
    : section_(std::move(section)) {
  options_ = {
      .scale = section_.Within("scale", 1e-12, 1e12),
      .unit = unit,
      .shift_days = static_cast<int>(section_.Within<int64_t>("shift_days", -31, 31).value_or(0)),
      .check = std::move(check)};
  for (const MissingMark& mark :
       section_.Get<std::vector<MissingMark>>("missing").value_or(std::vector<MissingMark>())) {
    if (const auto* number = std::get_if<double>(&mark.value)) {
      options_.missing.push_back(*number);
    } else {
      options_.missing_words.push_back(std::get<std::string>(mark.value));
    }
  }
  const TableFormat format = ReadTableFormat(section_);
  const Picks whole = ReadWhere(section_, "where");
  const Picks patterns = ReadWhere(section_, "where_like");
  if (const auto name = section_.Get<std::string>("file")) {
    OpenFile(*name, format, whole, patterns);
  } else if (!section_.Has("file")) {
    for (const char* key : {"scale", "missing", "shift_days", "date_format", "decimal_mark",
                            "sheet", "where", "where_like"}) {
      if (section_.Has(key)) section_.Fail(key, "applies to a `file`, and there is none");
    }
  }
}

void SeriesKeys::OpenFile(const std::string& name, const TableFormat& format, const Picks& whole,
                          const Picks& patterns) {
  TomlDocument& document = section_.document();
  const absl::StatusOr<std::filesystem::path> path = document.Locate(name);
  absl::StatusOr<SeriesFile> file =
      path.ok() ? document.series_files.Read(*path, format, document.read) : path.status();
  if (!section_.CheckFile("file", file.status())) return;
  for (const auto& [header, value] : whole) {
    if (!section_.CheckFile("where", file->KeepRowsWhere(header, value))) return;
  }
  for (const auto& [header, pattern] : patterns) {
    const absl::Status kept = file->KeepRowsWhere(header, pattern, SeriesFile::Matching::kPattern);
    if (!section_.CheckFile("where_like", kept)) return;
  }
  reading_ = document.readings.size();
  document.readings.push_back(file->Describe());
  document.readings.back().table = section_.path();
  file_ = *std::move(file);
}

std::shared_ptr<const Series> SeriesKeys::RecordReading(const SeriesFile& file, size_t column,
                                                        std::string name,
                                                        absl::StatusOr<Series> series) const {
  if (!section_.CheckFile("file", series.status())) return nullptr;
  TomlDocument& document = section_.document();
  for (std::string& note : file.NotesOn(column)) {
    if (std::ranges::count(document.notes, note) == 0) document.notes.push_back(std::move(note));
  }
  auto shared = std::make_shared<Series>(*std::move(series));
  document.readings[reading_].columns.push_back({std::move(name), shared, options_.unit});
  return shared;
}

std::shared_ptr<const Series> SeriesKeys::ReadColumn(const SeriesFile& file, const Section& section,
                                                     std::string_view key,
                                                     const absl::StatusOr<size_t>& column) const {
  if (!section.CheckFile(key, column.status())) return nullptr;
  return RecordReading(file, *column, file.header().NameOf(*column),
                       file.ReadColumn(*column, options_));
}

std::shared_ptr<const Series> SeriesKeys::ReadSeries() const {
  const auto name = ColumnNameAt(section_, "column");
  if (name) section_.Require({"file"});
  return file_ ? ReadColumn(*file_, section_, "column", file_->FindColumn(name)) : nullptr;
}

SeriesKeys::Pillars SeriesKeys::ReadByTenor() {
  if (section_.Has("tenor_column")) return ReadByTenorColumn();
  const std::optional<Section> columns = section_.Table("columns");
  if (!columns) return file_ ? ReadByHeaders(*file_) : Pillars();
  section_.Require({"file"});
  Pillars found;
  for (const auto& [tenor, key] : TenorKeys(*columns)) {
    const auto header = ColumnNameAt(*columns, key);
    found.emplace_back(tenor, file_ && header
                                  ? ReadColumn(*file_, *columns, key, file_->FindColumn(header))
                                  : nullptr);
  }
  return found;
}

SeriesKeys::Pillars SeriesKeys::ReadByHeaders(const SeriesFile& file) const {
  const std::vector<size_t> columns = file.ValueColumns();
  if (columns.empty())
    section_.Fail("file", file.label() + " has no column of values under a header");
  std::vector<Tenor> tenors = TenorsInRow(file.header().main(), columns);
  for (const GridRow& row : file.header().rows()) {
    if (std::vector<Tenor> other = TenorsInRow(row, columns); other.size() > tenors.size())
      tenors = std::move(other);
  }
  if (tenors.size() < columns.size()) {
    section_.Fail(
        "columns",
        fmt::format("is needed, since the header {} of {} names no new tenor of this "
                    "curve; if a column gives each row's tenor, name it in `tenor_column`",
                    Quote(file.header().NameOf(columns[tenors.size()])), file.label()));
  }
  Pillars found;
  for (size_t i = 0; i < tenors.size(); ++i)
    found.emplace_back(tenors[i], ReadColumn(file, section_, "file", columns[i]));
  return found;
}

SeriesKeys::Pillars SeriesKeys::ReadByTenorColumn() {
  section_.Require({"file"});
  const auto tenor_header = ColumnNameAt(section_, "tenor_column");
  const auto value_header = ColumnNameAt(section_, "column");
  const std::optional<Section> picks = section_.Table("columns");
  const auto picked = picks ? TenorKeys(*picks) : std::vector<std::pair<Tenor, std::string>>();
  if (!file_ || !tenor_header) return {};
  SeriesFile& file = *file_;
  const absl::StatusOr<size_t> tenors = file.FindColumn(tenor_header);
  const absl::StatusOr<RowsByCell> groups = tenors.ok() ? file.SplitBy(*tenors) : tenors.status();
  if (!section_.CheckFile("tenor_column", groups.status())) return {};
  const absl::StatusOr<size_t> values = file.FindColumn(value_header);
  if (!section_.CheckFile("column", values.status())) return {};

  Pillars found;
  const auto read = [&](Tenor tenor, const SeriesFile::Rows& rows) {
    const std::string name = file.header().NameOf(*values) + " at " + tenor.ToString();
    found.emplace_back(
        tenor, RecordReading(file, *values, name, file.ReadColumn(*values, rows, options_)));
  };
  if (picks) {
    for (const auto& [tenor, key] : picked) {
      const std::optional<CellValue> cell = picks->Get<CellValue>(key);
      const auto rows = RowsHolding(file, *groups, cell.value_or(CellValue()).text);
      if (cell && picks->CheckFile(key, rows.status())) read(tenor, *rows);
    }
    return found;
  }
  // As in a table with a column for each tenor, one that has no value at all is left out.
  RowsByCell quoted = *groups;
  std::erase_if(quoted,
                [&](auto& group) { return !file.HasValue(*values, group.second, options_); });
  const absl::StatusOr<RowsByTenor> by_tenor = GroupByTenor(file, *tenors, quoted);
  if (!section_.CheckFile("tenor_column", by_tenor.status())) return {};
  if (by_tenor->empty()) section_.Fail("column", "has no value in " + file.label());
  for (const auto& [tenor, rows] : *by_tenor) {
    read(tenor, rows);
    // A fault such as a missing `where` would only be repeated for each tenor.
    if (!found.back().second) return {};
  }
  return found;
}

std::vector<std::pair<Tenor, std::string>> TenorKeys(const Section& table) {
  std::vector<std::pair<Tenor, std::string>> tenors;
  for (std::string& key : table.Keys()) {
    const std::optional<Tenor> tenor = PillarTenor(key);
    if (!tenor) {
      table.Fail(key, "is not a tenor such as 3M");
    } else if (std::ranges::any_of(tenors, [&](auto& seen) { return seen.first == tenor; })) {
      table.Fail(key, fmt::format("gives the tenor {} a second time", tenor->ToString()));
    } else {
      tenors.emplace_back(*tenor, std::move(key));
    }
  }
  return tenors;
}

}  // namespace plimsoll
