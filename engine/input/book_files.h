#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "plimsoll/engine/input/tables/column_choices.h"
#include "plimsoll/engine/input/tables/table_format.h"
#include "plimsoll/engine/ledger/commands.h"

namespace plimsoll {

// An empty path stands for no file.
struct BookFiles {
  std::filesystem::path accounts;
  std::filesystem::path collateral;
  std::filesystem::path trades;
  std::filesystem::path orders;
  TableFormat format;
  ColumnChoices columns;
};

// Reads every table, or reports every bad row with its file, row and field. Titles and footers
// that were passed over are added to `notes`.
absl::StatusOr<BookRows> ReadBook(const BookFiles& files,
                                  std::vector<std::string>* notes = nullptr);

// The same for a what-if, whose rows need no id or account. The book's own tables share its
// renames, so it marks those that it has used, and leaves the rest for ReadBook to check.
absl::StatusOr<BookRows> ReadBasketRows(BookFiles& files, std::vector<std::string>* notes);

}  // namespace plimsoll
