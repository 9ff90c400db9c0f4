#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "plimsoll/engine/core/status.h"

namespace rocksdb {
class DB;
class Env;
class Iterator;
}  // namespace rocksdb

namespace plimsoll {

class LogFiles;

// A read-only view of a database as it was when the view was made. Not thread-safe.
class DatabaseView {
 public:
  // Receives one key and its value, and returns false to end the scan.
  using Visit = std::function<absl::StatusOr<bool>(std::string_view key, std::string_view value)>;

  explicit DatabaseView(rocksdb::Iterator* cursor);

  absl::StatusOr<std::optional<std::string>> Find(std::string_view key);
  // Visits the keys that start with `prefix`, in order, beginning at the key `first`.
  absl::Status Scan(std::string_view prefix, std::string_view first, const Visit& visit);
  // Returns the last key before `end`, or an empty string if there is none.
  absl::StatusOr<std::string> KeyBefore(std::string_view end);

 private:
  std::unique_ptr<rocksdb::Iterator, void (*)(rocksdb::Iterator*)> cursor_;
};

// An ordered key-value store on RocksDB. After a kill or a power cut, it holds every write up to
// some point and none after it; write_ahead_log.h explains how. The key "w" is reserved for that
// purpose. Thread-safe.
class Database {
 public:
  enum class Access : uint8_t { kRead, kWrite, kCreate };

  struct Options {
    Access access = Access::kRead;
    // If this is set, the write-ahead logs are taken to end at their first bad or missing write,
    // unless they show that the write had been synced. If not, any such write is DataLoss.
    bool drops_torn_end = false;
    rocksdb::Env* files = nullptr;  // A test may give a file system here. Null means the real one.
  };

  static absl::StatusOr<Database> Open(const std::filesystem::path& path, const Options& options);

  Database(Database&&) = default;
  Database& operator=(Database&&) = default;

  // Tells whether Open dropped a torn end of the write-ahead logs.
  bool dropped_tail() const { return dropped_tail_; }
  DatabaseView View() const;         // The view must not outlive the database.
  absl::Status VerifyFiles() const;  // Checks the checksums of all sorted files.

  // When Put returns, the operating system has the write. It survives a power cut only after Sync.
  absl::Status Put(std::string_view key, std::string_view value);
  // Deletes the keys from `first` up to but not including `end`, and frees their space on the disk.
  absl::Status Erase(std::string_view first, std::string_view end);
  absl::Status Sync();
  absl::Status Flush();  // Moves what the write-ahead log holds into synced, sorted files.

 private:
  struct Writing;

  Database(std::shared_ptr<LogFiles> files, std::shared_ptr<rocksdb::DB> db)
      : files_(std::move(files)), db_(std::move(db)) {}

  static absl::StatusOr<Database> OpenRocks(const std::filesystem::path& path, Access access,
                                            const std::shared_ptr<LogFiles>& files);
  static absl::StatusOr<bool> FindLogEnds(const std::filesystem::path& path,
                                          const std::shared_ptr<LogFiles>& files);
  absl::Status StartRun();
  template <typename Fill>
  absl::Status Write(const Fill& fill);

  std::shared_ptr<LogFiles> files_;
  std::shared_ptr<rocksdb::DB> db_;
  std::shared_ptr<Writing> writing_;  // This is null if the database is open only for reading.
  bool dropped_tail_ = false;
};

}  // namespace plimsoll
