#include "plimsoll/server/journal/log_files.h"

#include <algorithm>

namespace plimsoll {
namespace {

// Reads only the first `bytes` of a file.
class FileStart final : public rocksdb::FSSequentialFileOwnerWrapper {
 public:
  FileStart(std::unique_ptr<rocksdb::FSSequentialFile> file, size_t bytes)
      : FSSequentialFileOwnerWrapper(std::move(file)), left_(bytes) {}

  rocksdb::IOStatus Read(size_t bytes, const rocksdb::IOOptions& options, rocksdb::Slice* result,
                         char* scratch, rocksdb::IODebugContext* debug) override {
    rocksdb::IOStatus read =
        target()->Read(std::min(bytes, left_), options, result, scratch, debug);
    left_ -= result->size();
    return read;
  }

 private:
  size_t left_;
};

}  // namespace

// A write-ahead log that notes a failed write in its LogFiles.
class LogFiles::WatchedLog final : public rocksdb::FSWritableFileOwnerWrapper {
 public:
  WatchedLog(std::unique_ptr<rocksdb::FSWritableFile> file, LogFiles& files)
      : FSWritableFileOwnerWrapper(std::move(file)), files_(files) {}

  using FSWritableFileOwnerWrapper::Append;

  rocksdb::IOStatus Append(const rocksdb::Slice& bytes, const rocksdb::IOOptions& options,
                           rocksdb::IODebugContext* debug) override {
    rocksdb::IOStatus written = FSWritableFileOwnerWrapper::Append(bytes, options, debug);
    if (!written.ok()) {
      const std::scoped_lock lock(files_.sync_mutex_);
      files_.failed_write_ = written;
    }
    return written;
  }

 private:
  LogFiles& files_;
};

rocksdb::IOStatus LogFiles::NewSequentialFile(const std::string& name,
                                              const rocksdb::FileOptions& options,
                                              std::unique_ptr<rocksdb::FSSequentialFile>* file,
                                              rocksdb::IODebugContext* debug) {
  rocksdb::IOStatus opened = target()->NewSequentialFile(name, options, file, debug);
  if (!opened.ok() || !name.ends_with(".log")) return opened;
  auto log = std::ranges::find(logs, name, &Log::name);
  if (log == logs.end()) log = logs.insert(log, {name});
  *file = std::make_unique<FileStart>(std::move(*file), log->good_bytes);
  return opened;
}

rocksdb::IOStatus LogFiles::NewWritableFile(const std::string& name,
                                            const rocksdb::FileOptions& options,
                                            std::unique_ptr<rocksdb::FSWritableFile>* file,
                                            rocksdb::IODebugContext* debug) {
  rocksdb::IOStatus opened = target()->NewWritableFile(name, options, file, debug);
  if (opened.ok() && name.ends_with(".log"))
    *file = std::make_unique<WatchedLog>(std::move(*file), *this);
  return opened;
}

rocksdb::Status LogFiles::SyncUnlessFailed(const std::function<rocksdb::Status()>& sync) {
  const std::scoped_lock lock(sync_mutex_);
  if (!failed_write_.ok()) return failed_write_;
  return sync();
}

}  // namespace plimsoll
