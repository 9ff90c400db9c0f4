#include "plimsoll/engine/input/tables/series_file_cache.h"

namespace plimsoll {

absl::StatusOr<SeriesFile> SeriesFileCache::Read(const std::filesystem::path& path,
                                                 const TableFormat& format,
                                                 const FileReader& read) {
  constexpr size_t kMostEntries = 3;
  for (const Entry& entry : entries_) {
    if (entry.path != path || entry.format != format) continue;
    PLIMSOLL_TRY(At(Label(path), read(path, kLargestTableBytes).status()));
    return entry.file;
  }
  if (entries_.size() == kMostEntries) entries_.pop_front();
  PLIMSOLL_ASSIGN(SeriesFile file, SeriesFile::Read(path, format, /*needs_dates=*/true, read));
  entries_.push_back({path, format, file});
  return file;
}

}  // namespace plimsoll
