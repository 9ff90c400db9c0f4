#pragma once

#include "plimsoll/server/journal/data_folder.h"
#include "plimsoll/server/journal/database.h"
#include "plimsoll/server/journal/head_file.h"

namespace plimsoll {

// A data folder's database, checked for damage and open only for reading.
struct VerifiedDatabase {
  Database database;
  Database::Options options;  // The database was opened with these options.
  std::string warning;        // This is empty unless a torn, unsynced end was dropped.
};

// Opens the folder's database and checks it, without writing anything. Returns DataLoss if a file
// is damaged, or if the journal lacks records that HEAD says it must have. `boot` is ThisBoot() and
// `files` is null, except in tests. docs/stored-format.md has the rules.
absl::StatusOr<VerifiedDatabase> OpenVerified(const DataFolder& folder, uint64_t boot,
                                              rocksdb::Env* files = nullptr);

}  // namespace plimsoll
