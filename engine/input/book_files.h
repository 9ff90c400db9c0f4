#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "plimsoll/engine/input/tables/column_choices.h"
#include "plimsoll/engine/input/tables/table_format.h"
#include "plimsoll/engine/ledger/commands.h"

namespace plimsoll {

// BookFiles names the tables that make up a book. Each may be CSV or xlsx, or one of those in a
// zip. Leave a path empty if there is no such table. docs/book.md lists the columns.
struct BookFiles {
  std::filesystem::path accounts;
  std::filesystem::path collateral;
  std::filesystem::path trades;
  std::filesystem::path orders;
  TableFormat format;     // It is needed only where dates, numbers or sheets are ambiguous.
  ColumnChoices columns;  // It is needed only where the headers are not Plimsoll's own.
};

// Reads the tables into rows for Book::Load. If any row is bad, it fails, and the error lists the
// bad rows with their file, row and field. It checks only what can be checked without a market. If
// `notes` is not null, it gains warnings, such as of each title or footer that was skipped.
absl::StatusOr<BookRows> ReadBook(const BookFiles& files,
                                  std::vector<std::string>* notes = nullptr);

// Does as ReadBook for the tables of a what-if, whose rows need no id or account. It is internal.
// The book's own tables share the renames in `files.columns`. So this marks the renames that it has
// used, and leaves ReadBook to complain of any that no table uses.
absl::StatusOr<BookRows> ReadBasketRows(BookFiles& files, std::vector<std::string>* notes);

}  // namespace plimsoll
