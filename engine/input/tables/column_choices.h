#pragma once

#include <string>
#include <vector>

namespace plimsoll {

// How to read tables whose headers are not ours, such as a back office's export.
struct ColumnChoices {
  struct Rename {
    std::string ours;
    std::string theirs;
    bool used = false;  // by some table; it is an error if none has the header
  };

  // Each applies to the tables that take `ours` and have the header `theirs`.
  std::vector<Rename> renames;
  std::vector<std::string> ignored;  // headers, even ones that would be read
  // Passes over every unknown column with a warning, unless it looks like a misspelling of ours.
  bool ignore_others = false;
};

}  // namespace plimsoll
