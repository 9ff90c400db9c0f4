#include "plimsoll/engine/input/tables/csv.h"

#include <csv.h>

#include <map>
#include <utility>

#include "plimsoll/engine/core/text.h"
#include "plimsoll/engine/input/tables/text_file.h"

namespace plimsoll {
namespace {

constexpr size_t kLinesSampled = 200;

// Takes a line off `text`, with its ending: LF, CR LF or CR.
std::string_view TakeLine(std::string_view& text) {
  const auto ending = std::ranges::find_if(text, [](char c) { return c == '\n' || c == '\r'; });
  auto length = static_cast<size_t>(ending - text.begin());
  if (length < text.size()) length += text.substr(length).starts_with("\r\n") ? 2 : 1;
  const std::string_view line = text.substr(0, length);
  text.remove_prefix(length);
  return line;
}

// Scores a possible separator by the most lines that have the same number of it. Decimal commas can
// agree too, so for a comma the first of those lines must look like a header.
size_t CountAgreeingLines(std::string_view text, char separator) {
  struct Tally {
    size_t lines = 0;
    bool starts_with_header = false;
  };
  std::map<size_t, Tally> by_count;
  for (size_t sampled = 0; sampled < kLinesSampled && !text.empty(); ++sampled) {
    const std::string_view line = TakeLine(text);
    size_t count = 0;
    bool quoted = false;
    bool has_letter = false;
    for (const char c : line) {
      if (c == '"') quoted = !quoted;
      if (c == separator && !quoted) ++count;
      has_letter = has_letter || static_cast<unsigned char>(c) >= 'A';
    }
    if (count == 0) continue;
    Tally& tally = by_count[count];
    if (tally.lines++ == 0) tally.starts_with_header = has_letter;
  }
  size_t best = 0;
  for (const auto& [count, tally] : by_count) {
    if (tally.starts_with_header || separator != ',') best = std::max(best, tally.lines);
  }
  return best;
}

char FindSeparator(std::string_view text) {
  char found = ',';
  size_t best = 0;
  for (const char separator : {'\t', ';', '|', ','}) {
    if (const size_t lines = CountAgreeingLines(text, separator); lines > best) {
      found = separator;
      best = lines;
    }
  }
  if (best > 0) return found;
  // No separator fits. The table may have one column, and then a semicolon keeps its decimal commas
  // whole. Or it has no header, which the caller will report.
  return static_cast<unsigned char>(text.empty() ? 0 : text.front()) >= 'A' &&
                 TakeLine(text).find(',') == std::string_view::npos
             ? ';'
             : ',';
}

class RowCollector {
 public:
  explicit RowCollector(Grid& grid) : grid_(grid) {
    csv_init(&parser_, 0);
    csv_set_delim(&parser_, static_cast<unsigned char>(grid.separator));
    csv_set_blk_size(&parser_, 1U << 20U);  // Otherwise a long cell is copied every 128 bytes.
    csv_set_space_func(&parser_, [](unsigned char c) { return c == ' ' ? 1 : 0; });
  }
  RowCollector(const RowCollector&) = delete;
  RowCollector& operator=(const RowCollector&) = delete;
  ~RowCollector() { csv_free(&parser_); }

  absl::Status Read(std::string_view text, size_t line_number) {
    while (!text.empty()) {
      const std::string_view line = TakeLine(text);
      if (row_.line == 0 && !Trim(line).empty()) row_.line = line_number;
      if (csv_parse(&parser_, line.data(), line.size(), OnCell, OnRow, this) != line.size()) {
        return BadInput("row {}: {}", line_number, csv_strerror(csv_error(&parser_)));
      }
      ++line_number;
      PLIMSOLL_TRY(status_);
    }
    csv_set_opts(&parser_, CSV_STRICT | CSV_STRICT_FINI);
    if (csv_fini(&parser_, OnCell, OnRow, this) != 0) {
      return BadInput("row {}: a quote is opened and never closed", row_.line);
    }
    return status_;
  }

 private:
  static void OnCell(void* data, size_t size, void* self) {
    auto& collector = *static_cast<RowCollector*>(self);
    GridRow& row = collector.row_;
    const std::string_view cell = Trim({static_cast<const char*>(data), size});
    if ((++row.width > kMostColumns && !cell.empty()) || size > kLongestCell) {
      if (collector.status_.ok()) {
        collector.status_ =
            BadInput("row {}: has more than {} columns, or a cell of more than {} bytes", row.line,
                     kMostColumns, kLongestCell);
      }
    } else if (!cell.empty()) {
      row.cells.resize(row.width - 1);
      row.cells.emplace_back(cell);
    }
  }

  static void OnRow(int /*ending*/, void* self) {
    auto& collector = *static_cast<RowCollector*>(self);
    collector.status_.Update(collector.grid_.Add(std::exchange(collector.row_, {})));
  }

  Grid& grid_;
  csv_parser parser_{};
  GridRow row_;
  absl::Status status_;
};

}  // namespace

absl::StatusOr<Grid> ParseCsv(std::string_view utf8) {
  Grid grid;
  std::string_view rest = utf8;
  size_t first_line = 1;
  if (rest.starts_with("sep=") && rest.size() > 4) {  // Excel reads this line as a hint.
    grid.separator = TakeLine(rest)[4];
    ++first_line;
  } else {
    grid.separator = FindSeparator(rest);
  }
  grid.kind = grid.separator == '\t' ? "CSV separated by tabs"
                                     : "CSV separated by " + Quote({&grid.separator, 1});
  PLIMSOLL_TRY(RowCollector(grid).Read(rest, first_line));
  return grid;
}

}  // namespace plimsoll
