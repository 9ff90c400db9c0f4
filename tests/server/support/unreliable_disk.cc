#include "plimsoll/tests/server/support/unreliable_disk.h"

#include <rocksdb/env.h>
#include <rocksdb/file_system.h>

#include <map>
#include <mutex>

namespace plimsoll {

struct UnreliableDisk::State {
  std::mutex mutex;
  std::map<std::string, size_t> synced;  // of each file that was written here
  size_t room = std::numeric_limits<size_t>::max();
  bool syncs_fail = false;
  size_t syncs = 0;
};

namespace {

using rocksdb::IODebugContext;
using rocksdb::IOOptions;
using rocksdb::IOStatus;

class WatchedFile final : public rocksdb::FSWritableFileOwnerWrapper {
 public:
  WatchedFile(std::unique_ptr<rocksdb::FSWritableFile> file, std::string name,
              UnreliableDisk::State& disk)
      : FSWritableFileOwnerWrapper(std::move(file)), name_(std::move(name)), disk_(disk) {}

  IOStatus Append(const rocksdb::Slice& data, const IOOptions& options,
                  IODebugContext* debug) override {
    const std::scoped_lock lock(disk_.mutex);
    const size_t fits = std::min(data.size(), disk_.room);
    disk_.room -= fits;
    size_ += fits;
    IOStatus written = target()->Append({data.data(), fits}, options, debug);
    return fits < data.size() ? IOStatus::NoSpace(name_) : written;
  }

  IOStatus Append(const rocksdb::Slice& data, const IOOptions& options,
                  const rocksdb::DataVerificationInfo& /*check*/, IODebugContext* debug) override {
    return Append(data, options, debug);
  }

  IOStatus Sync(const IOOptions& /*options*/, IODebugContext* /*debug*/) override {
    const std::scoped_lock lock(disk_.mutex);
    if (disk_.syncs_fail) return IOStatus::IOError(name_);
    disk_.synced[name_] = size_;
    ++disk_.syncs;
    return IOStatus::OK();
  }

  IOStatus Fsync(const IOOptions& options, IODebugContext* debug) override {
    return Sync(options, debug);
  }

 private:
  std::string name_;
  UnreliableDisk::State& disk_;
  size_t size_ = 0;
};

// Whatever changes a folder waits while it is copied.
class WatchedFiles final : public rocksdb::FileSystemWrapper {
 public:
  explicit WatchedFiles(std::shared_ptr<UnreliableDisk::State> disk)
      : FileSystemWrapper(rocksdb::FileSystem::Default()), disk_(std::move(disk)) {}

  const char* Name() const override { return "watched"; }

  IOStatus NewWritableFile(const std::string& name, const rocksdb::FileOptions& options,
                           std::unique_ptr<rocksdb::FSWritableFile>* file,
                           IODebugContext* debug) override {
    const std::scoped_lock lock(disk_->mutex);
    IOStatus opened = target()->NewWritableFile(name, options, file, debug);
    if (opened.ok()) *file = std::make_unique<WatchedFile>(std::move(*file), name, *disk_);
    disk_->synced[name] = 0;
    return opened;
  }

  IOStatus DeleteFile(const std::string& name, const IOOptions& options,
                      IODebugContext* debug) override {
    const std::scoped_lock lock(disk_->mutex);
    return target()->DeleteFile(name, options, debug);
  }

  IOStatus RenameFile(const std::string& from, const std::string& to, const IOOptions& options,
                      IODebugContext* debug) override {
    const std::scoped_lock lock(disk_->mutex);
    if (disk_->synced.contains(from)) disk_->synced[to] = disk_->synced[from];
    return target()->RenameFile(from, to, options, debug);
  }

 private:
  std::shared_ptr<UnreliableDisk::State> disk_;
};

}  // namespace

UnreliableDisk::UnreliableDisk()
    : state_(std::make_shared<State>()),
      env_(rocksdb::NewCompositeEnv(std::make_shared<WatchedFiles>(state_))) {}

UnreliableDisk::~UnreliableDisk() = default;

rocksdb::Env* UnreliableDisk::files() const { return env_.get(); }

void UnreliableDisk::LeaveRoomFor(size_t bytes) {
  const std::scoped_lock lock(state_->mutex);
  state_->room = bytes;
}

void UnreliableDisk::FailSyncs() {
  const std::scoped_lock lock(state_->mutex);
  state_->syncs_fail = true;
}

size_t UnreliableDisk::syncs() const {
  const std::scoped_lock lock(state_->mutex);
  return state_->syncs;
}

void UnreliableDisk::CopyAfterPowerCut(const std::filesystem::path& from,
                                       const std::filesystem::path& to) {
  namespace fs = std::filesystem;
  const std::scoped_lock lock(state_->mutex);
  fs::copy(from, to, fs::copy_options::recursive);
  for (const auto& [name, size] : state_->synced) {
    const fs::path copy = to / fs::path(name).lexically_relative(from);
    if (fs::exists(copy)) fs::resize_file(copy, size);
  }
}

}  // namespace plimsoll
