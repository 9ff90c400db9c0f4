#pragma once

#include <rocksdb/file_system.h>

#include <functional>
#include <mutex>
#include <vector>

namespace plimsoll {

// The file system that RocksDB is given. It passes everything through, except that each write-ahead
// log appears to end at its last good write, and that a failed write to a log is remembered.
//
// So recovery drops a torn end without changing any file, and a power cut during the recovery
// leaves the folder as it was.
class LogFiles final : public rocksdb::FileSystemWrapper {
 public:
  struct Log {
    std::string name;
    size_t good_bytes = 0;  // RocksDB may read only this much of the file.
  };

  using FileSystemWrapper::FileSystemWrapper;

  const char* Name() const override { return "plimsoll"; }

  rocksdb::IOStatus NewSequentialFile(const std::string& name, const rocksdb::FileOptions& options,
                                      std::unique_ptr<rocksdb::FSSequentialFile>* file,
                                      rocksdb::IODebugContext* debug) override;
  rocksdb::IOStatus NewWritableFile(const std::string& name, const rocksdb::FileOptions& options,
                                    std::unique_ptr<rocksdb::FSWritableFile>* file,
                                    rocksdb::IODebugContext* debug) override;

  // Calls `sync`, unless a write to a log has failed, in which case it returns that failure.
  // Debian's RocksDB ends the process if it is asked to sync after such a failure. A write that
  // fails during `sync` is not reported to RocksDB until `sync` has returned.
  rocksdb::Status SyncUnlessFailed(const std::function<rocksdb::Status()>& sync);

  // The logs that RocksDB has opened for reading, oldest first. Each starts with no good bytes.
  std::vector<Log> logs;

 private:
  class WatchedLog;

  std::mutex sync_mutex_;
  rocksdb::IOStatus failed_write_;
};

}  // namespace plimsoll
