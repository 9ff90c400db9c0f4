#include "plimsoll/engine/input/table_file.h"

#include <algorithm>

#include "plimsoll/engine/core/spelling.h"
#include "plimsoll/engine/core/text.h"
#include "plimsoll/engine/input/central_bank_xml.h"
#include "plimsoll/engine/input/csv.h"
#include "plimsoll/engine/input/xlsx.h"

namespace plimsoll {
namespace {

absl::StatusOr<Grid> ParseText(std::string_view bytes) {
  if (bytes.starts_with("\xD0\xCF\x11\xE0")) {
    return BadInput("is an old or password-protected Excel file; save it as plain xlsx or CSV");
  }
  if (bytes.starts_with("\x1F\x8B")) return BadInput("is packed with gzip; unpack it, or use zip");
  PLIMSOLL_ASSIGN(const Text text, Decode(bytes));
  const std::string_view start = Trim(text.utf8);
  // Some exports put their headers in angle brackets, so a bracket alone does not make XML.
  const bool xml = start.starts_with("<?xml") || start.starts_with("<!") ||
                   start.starts_with("<ValCurs") || start.starts_with("<html");
  PLIMSOLL_ASSIGN(Grid grid, xml ? ParseCentralBankXml(start) : ParseCsv(text.utf8));
  grid.encoding = text.encoding;
  return grid;
}

absl::StatusOr<std::string> ChooseEntry(const ZipArchive& archive, const std::string& wanted) {
  const std::vector<std::string>& names = archive.names();
  if (archive.Has(wanted)) return wanted;
  if (names.size() == 1) return names.front();
  if (archive.Has("content.xml"))
    return BadInput("is an OpenDocument file; save it as xlsx or CSV");
  return BadInput("holds {} files, so name one with `sheet` or --sheet; {}", names.size(),
                  Suggest(wanted, names));
}

absl::StatusOr<Grid> Parse(std::string_view bytes, const std::string& sheet, bool in_zip) {
  if (!ZipArchive::Marks(bytes)) return ParseText(bytes);
  PLIMSOLL_ASSIGN(ZipArchive archive, ZipArchive::Open(bytes));
  if (IsWorkbook(archive)) return ReadWorkbook(archive, sheet);
  if (in_zip) return BadInput("is a zip inside a zip; unpack the outer one");
  PLIMSOLL_ASSIGN(const std::string name, ChooseEntry(archive, sheet));
  PLIMSOLL_ASSIGN(const std::string inner, archive.Unpack(name));
  absl::StatusOr<Grid> grid = Parse(inner, name == sheet ? "" : sheet, true);
  PLIMSOLL_TRY(At(Quote(name), grid.status()));
  grid->kind += ", zipped as " + Quote(name);
  return grid;
}

}  // namespace

absl::StatusOr<Grid> ReadGrid(const std::filesystem::path& path, const TableFormat& format,
                              const FileReader& read) {
  const absl::StatusOr<std::string> bytes = read(path, kLargestTableBytes);
  absl::StatusOr<Grid> grid = bytes.ok() ? Parse(*bytes, format.sheet, false) : bytes.status();
  if (!grid.ok()) return At(Label(path), grid.status());
  if (grid->rows.empty()) return BadInput("{}: is empty; it needs at least a header", Label(path));
  return grid;
}

}  // namespace plimsoll
