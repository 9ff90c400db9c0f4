#include "plimsoll/engine/input/tables/table_file.h"

#include <algorithm>
#include <array>

#include "plimsoll/engine/core/spelling.h"
#include "plimsoll/engine/core/text.h"
#include "plimsoll/engine/input/tables/central_bank_xml.h"
#include "plimsoll/engine/input/tables/csv.h"
#include "plimsoll/engine/input/tables/xlsx.h"

namespace plimsoll {
namespace {

// Fails, saying what the file is and what to do, if its first bytes show a format that is not read
// here. `decodes` says whether the bytes are valid text.
absl::Status CheckNotOtherFormat(std::string_view bytes, bool decodes) {
  struct OtherFormat {
    std::string_view signature;
    std::string_view what;
    std::string_view remedy = "export it as CSV";
  };
  constexpr std::string_view kUnpack = "unpack it, or use zip";
  constexpr std::array<OtherFormat, 17> kOtherFormats = {{
      {"\xD0\xCF\x11\xE0", "an old or password-protected Excel file",
       "save it as plain xlsx or CSV"},
      {"PAR1", "a Parquet file"},
      {"PARE", "an encrypted Parquet file"},
      {"ARROW1", "an Arrow or Feather file"},
      {"FEA1", "a Feather file"},
      {"Obj\x01", "an Avro file"},
      {"\x89HDF", "an HDF5 file"},
      {"SQLite format 3", "an SQLite database"},
      {"\x80\x04\x95", "a Python pickle"},
      {"\x80\x05\x95", "a Python pickle"},
      {"%PDF-", "a PDF file", "get the table as CSV or xlsx"},
      {"\x1F\x8B", "packed with gzip", kUnpack},
      {"BZh", "packed with bzip2", kUnpack},
      {"\xFD\x37zXZ", "packed with xz", kUnpack},
      {"\x28\xB5\x2F\xFD", "packed with Zstandard", kUnpack},
      {"7z\xBC\xAF", "packed with 7-Zip", kUnpack},
      {"Rar!\x1A", "packed with RAR", kUnpack},
  }};
  for (const auto& [signature, what, remedy] : kOtherFormats) {
    if (!bytes.starts_with(signature)) continue;
    // A CSV's first header may be "PAR1" too, so a signature of plain letters needs more proof.
    const bool binary = !IsPrintable(signature) || !decodes || bytes.ends_with(signature) ||
                        bytes.find('\0') != std::string_view::npos;
    if (binary) return BadInput("is {}; {}", what, remedy);
  }
  return absl::OkStatus();
}

bool IsJson(std::string_view text) {
  if (text.starts_with('[')) text = Trim(text.substr(1));
  return text.starts_with('{') && Trim(text.substr(1)).starts_with('"');
}

absl::StatusOr<Grid> ParseText(std::string_view bytes) {
  absl::StatusOr<Text> decoded = Decode(bytes);
  PLIMSOLL_TRY(CheckNotOtherFormat(bytes, decoded.ok()));
  PLIMSOLL_ASSIGN(const Text text, std::move(decoded));
  const std::string_view start = Trim(text.utf8);
  if (IsJson(start)) return BadInput("is JSON; export it as CSV");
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
  if (archive.Has("xl/workbook.bin"))
    return BadInput("is a binary Excel workbook (xlsb); save it as xlsx or CSV");
  return BadInput("holds {} files, so name one with `sheet` or --sheet; {}", names.size(),
                  Suggest(wanted, names));
}

absl::StatusOr<Grid> Parse(std::string_view bytes, const std::string& sheet, bool in_zip) {
  if (!ZipArchive::IsZip(bytes)) return ParseText(bytes);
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
