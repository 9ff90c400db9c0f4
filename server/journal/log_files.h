#pragma once

#include <rocksdb/file_system.h>

#include <functional>
#include <mutex>
#include <vector>

namespace plimsoll {

// The files as RocksDB is to see them. Only its write-ahead logs are treated specially.
//
// Each log ends at its last good write. So a tail is dropped with no write to the folder, and a
// power cut during the recovery finds it as it was.
class LogFiles final : public rocksdb::FileSystemWrapper {
 public:
  struct Log {
    std::string name;
    size_t good_bytes = 0;
  };

  using FileSystemWrapper::FileSystemWrapper;

  const char* Name() const override { return "plimsoll"; }

  rocksdb::IOStatus NewSequentialFile(const std::string& name, const rocksdb::FileOptions& options,
                                      std::unique_ptr<rocksdb::FSSequentialFile>* file,
                                      rocksdb::IODebugContext* debug) override;
  rocksdb::IOStatus NewWritableFile(const std::string& name, const rocksdb::FileOptions& options,
                                    std::unique_ptr<rocksdb::FSWritableFile>* file,
                                    rocksdb::IODebugContext* debug) override;

  // Debian's RocksDB ends the process if it is asked to sync a log after a write to it has failed.
  // This gives that failure in place of calling `sync`, and holds a new one back until it returns.
  rocksdb::Status SyncUnlessFailed(const std::function<rocksdb::Status()>& sync);

  std::vector<Log> logs;  // that RocksDB has asked for, which it does oldest first as it opens

 private:
  class WatchedLog;

  std::mutex sync_mutex_;
  rocksdb::IOStatus failed_write_;
};

}  // namespace plimsoll
