#pragma once

#include <istream>

#include "plimsoll/server/common/records.h"
#include "plimsoll/server/journal/database.h"

// A backup is one file with the snapshot and the journal, as they were at one moment.
namespace plimsoll {

// Gives `send` the file's bytes, at most a mebibyte at a time.
absl::StatusOr<BackupSummary> WriteBackup(DatabaseView view,
                                          const std::function<absl::Status(std::string_view)>& send,
                                          int format);
// Of a stopped server's folder.
absl::StatusOr<BackupSummary> WriteBackup(const std::filesystem::path& folder,
                                          const std::filesystem::path& backup);

// Gives `take` each key and value. They can be trusted only if the whole file then proves good.
// Gives its format.
absl::StatusOr<int> ReadBackup(
    std::istream& file,
    const std::function<absl::Status(std::string_view, std::string_view)>& take);

struct Restored {
  uint64_t sequence = 0;
  std::string state_hash;
};

// The folder must be new or empty, and after an error still is.
absl::StatusOr<Restored> RestoreBackup(const std::filesystem::path& backup,
                                       const std::filesystem::path& folder);

}  // namespace plimsoll
