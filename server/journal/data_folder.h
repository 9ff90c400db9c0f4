#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "plimsoll/server/common/durable_file.h"

namespace plimsoll {

// How far the journal has come. It is kept outside the database, so that a log which has lost its
// end can be told from one that ends there.
struct JournalHead {
  uint64_t boot = 0;  // of the machine: `written` counts only until it is switched off
  uint64_t written = 0;
  uint64_t synced = 0;
  bool closed = false;  // in good order, with no write under way
};

uint64_t ThisBoot();

// A data folder, locked against every other process while this lives.
class DataFolder {
 public:
  // With `may_be_new`, a missing or empty folder is taken too.
  static absl::StatusOr<DataFolder> Lock(const std::filesystem::path& path, bool may_be_new);

  bool is_new() const { return is_new_; }
  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path database() const { return path_ / "db"; }

  // `fill` makes a database at the path that it is given, and gives its last sequence. After a
  // failure or a crash the folder is still new.
  absl::Status Create(
      const std::function<absl::StatusOr<uint64_t>(const std::filesystem::path&)>& fill);

  absl::StatusOr<JournalHead> ReadHead() const;
  absl::Status WriteHead(const JournalHead& head);
  absl::Status SyncHead();

  // Puts the folder's name on an error, and for damage, what to do.
  absl::Status Explain(const absl::Status& status) const;

 private:
  DataFolder(std::filesystem::path path, Descriptor lock)
      : path_(std::move(path)), lock_(std::move(lock)) {}

  absl::Status Inspect();
  absl::Status PutInPlace();

  std::filesystem::path path_;
  Descriptor lock_;
  Descriptor head_;
  bool is_new_ = false;
};

}  // namespace plimsoll
