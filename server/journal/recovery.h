#pragma once

#include "plimsoll/server/journal/data_folder.h"
#include "plimsoll/server/journal/database.h"
#include "plimsoll/server/journal/head_file.h"

namespace plimsoll {

// A data folder's database, found whole and open for reading. Nothing has been written yet.
struct VerifiedDatabase {
  Database database;
  Database::Options options;  // that opened it
  std::string warning;        // if an unsynced tail is left out
};

// DataLoss if a file is damaged, or if the journal ends before its head.
absl::StatusOr<VerifiedDatabase> OpenVerified(const DataFolder& folder, uint64_t boot,
                                              rocksdb::Env* files = nullptr);

}  // namespace plimsoll
