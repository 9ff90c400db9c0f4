#pragma once

#include <deque>
#include <filesystem>

#include "plimsoll/engine/input/tables/series_file.h"

namespace plimsoll {

// Keeps the last few tables that were parsed, since one long table often holds many of a market's
// curves. Not thread-safe.
class SeriesFileCache {
 public:
  // Does as SeriesFile::Read. It calls `read` every time, so that the reader sees each use of a
  // file.
  absl::StatusOr<SeriesFile> Read(const std::filesystem::path& path, const TableFormat& format,
                                  const FileReader& read);

 private:
  struct Entry {
    std::filesystem::path path;
    TableFormat format;
    SeriesFile file;
  };

  std::deque<Entry> entries_;  // The oldest comes first.
};

}  // namespace plimsoll
