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

// A database as it was at one moment. Not thread-safe.
class DatabaseView {
 public:
  // False to stop.
  using Visit = std::function<absl::StatusOr<bool>(std::string_view key, std::string_view value)>;

  explicit DatabaseView(rocksdb::Iterator* cursor);

  absl::StatusOr<std::optional<std::string>> Find(std::string_view key);
  // The keys that start with `prefix`, in order, from `first` on.
  absl::Status Scan(std::string_view prefix, std::string_view first, const Visit& visit);
  // The last key before `end`. Empty if there is none.
  absl::StatusOr<std::string> KeyBefore(std::string_view end);

 private:
  std::unique_ptr<rocksdb::Iterator, void (*)(rocksdb::Iterator*)> cursor_;
};

// RocksDB. After a kill or a power cut it holds every write up to some point, and none after it.
// It keeps the key "w" for itself. Thread-safe.
class Database {
 public:
  enum class Access : uint8_t { kRead, kWrite, kCreate };

  struct Options {
    Access access = Access::kRead;
    // Drop the logs from their first bad or missing write on, unless they show that it had been
    // synced. Otherwise any such write is DataLoss.
    bool drops_torn_end = false;
    rocksdb::Env* files = nullptr;  // null for the real ones
  };

  static absl::StatusOr<Database> Open(const std::filesystem::path& path, const Options& options);

  Database(Database&&) = default;
  Database& operator=(Database&&) = default;

  bool dropped_tail() const { return dropped_tail_; }  // of the logs, when it was opened
  DatabaseView View() const;                           // must not outlive it
  absl::Status VerifyFiles() const;

  // On return the operating system has it.
  absl::Status Put(std::string_view key, std::string_view value);
  // From `first` and before `end`, giving the space back.
  absl::Status Erase(std::string_view first, std::string_view end);
  absl::Status Sync();
  absl::Status Flush();  // empties the log into sorted files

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
  std::shared_ptr<Writing> writing_;  // null if it is open for reading
  bool dropped_tail_ = false;
};

}  // namespace plimsoll
