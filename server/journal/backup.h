#pragma once

#include <istream>

#include "plimsoll/server/common/records.h"
#include "plimsoll/server/journal/database.h"

// A backup is one file with the snapshot and the journal, as they were at one moment.
namespace plimsoll {

// Makes a backup of `view`, and passes its bytes to `send`, at most a mebibyte at a time. `format`
// is the stored format of the folder that the view is of.
absl::StatusOr<BackupSummary> WriteBackup(DatabaseView view,
                                          const std::function<absl::Status(std::string_view)>& send,
                                          int format);
// Writes a backup of a stopped server's data folder to the file `backup`.
absl::StatusOr<BackupSummary> WriteBackup(const std::filesystem::path& folder,
                                          const std::filesystem::path& backup);

// Passes each key and value of a backup to `take`, and returns the backup's stored format. The
// checksum comes last, so the caller must discard all that it took if this fails.
absl::StatusOr<int> ReadBackup(
    std::istream& file,
    const std::function<absl::Status(std::string_view, std::string_view)>& take);

struct Restored {
  uint64_t sequence = 0;  // This is the last record that was restored.
  std::string state_hash;
};

// Makes a data folder from a backup, and replays it to prove that it is usable. The folder must be
// missing or empty, and after an error it holds no book.
absl::StatusOr<Restored> RestoreBackup(const std::filesystem::path& backup,
                                       const std::filesystem::path& folder);

}  // namespace plimsoll
