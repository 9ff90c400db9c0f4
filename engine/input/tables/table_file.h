#pragma once

#include <filesystem>

#include "plimsoll/engine/input/tables/grid.h"
#include "plimsoll/engine/input/tables/table_format.h"
#include "plimsoll/engine/input/tables/text_file.h"

// The tables/ folder reads files as people and their programs save them, and knows nothing of what
// a deal or a curve is. docs/files.md says what it accepts. A table is read in two steps:
//
// 1. ReadGrid turns the bytes into a Grid of text cells, with text_file.h, zip_archive.h, csv.h,
// xlsx.h and central_bank_xml.h.
// 2. RecordTable (one record in each row) or SeriesFile (a history) finds the header, and reads the
// cells with date_reader.h, number_reader.h and tenor_reader.h.
//
// toml_section.h reads TOML. Where text could mean two things, a reader fails and says how to
// settle it.
namespace plimsoll {

// Reads a table from CSV, xlsx or the Bank of Russia's XML, or from one of those in a zip. The
// content decides which, and not the file's name. The grid has at least one row. Errors name the
// file.
absl::StatusOr<Grid> ReadGrid(const std::filesystem::path& path, const TableFormat& format,
                              const FileReader& read);

}  // namespace plimsoll
