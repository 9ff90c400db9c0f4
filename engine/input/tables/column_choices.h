#pragma once

#include <string>
#include <vector>

namespace plimsoll {

// ColumnChoices says how to read tables whose headers are not Plimsoll's, such as a back office's
// export.
struct ColumnChoices {
  // A Rename reads the file's column `theirs` as Plimsoll's column `ours`.
  struct Rename {
    std::string ours;
    std::string theirs;
    bool used = false;  // The reader sets this. A rename that no table uses is an error.
  };

  // Each rename applies to every table that can have the column `ours` and has the header `theirs`.
  std::vector<Rename> renames;
  std::vector<std::string> ignored;  // Columns with these headers are skipped, even known ones.
  // If this is true, an unknown column is skipped with a warning, unless its header looks like a
  // misspelling of a known one. Otherwise an unknown column is an error.
  bool ignore_others = false;
};

}  // namespace plimsoll
