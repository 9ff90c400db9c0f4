#include "plimsoll/tests/server/support/unreliable_disk.h"

#include <rocksdb/env.h>
#include <rocksdb/file_system.h>

#include <fstream>
#include <map>
#include <mutex>
#include <shared_mutex>

#include "plimsoll/tests/support/random_deals.h"

namespace plimsoll {

struct UnreliableDisk::State {
  std::mutex mutex;
  std::map<std::string, size_t> synced;  // of each file that was written here
  size_t room = std::numeric_limits<size_t>::max();
  bool syncs_fail = false;
  size_t syncs = 0;
  std::vector<std::string> deleted_logs;
  std::shared_mutex hook_mutex;  // held while the hook runs
  std::function<void(const std::string&)> before_sync;
};

namespace {

using rocksdb::IODebugContext;
using rocksdb::IOOptions;
using rocksdb::IOStatus;

std::string BytesOnDisk(const std::string& name) {
  std::string bytes;
  rocksdb::ReadFileToString(rocksdb::Env::Default(), name, &bytes).PermitUncheckedError();
  return bytes;
}

// Replaces the bytes from `first` up to `end`.
void Spoil(std::string& bytes, size_t first, size_t end, Unsynced with, const std::string& stale,
           Dice& dice) {
  for (size_t at = first; at < end; ++at) {
    if (with == Unsynced::kNoise) {
      bytes[at] = static_cast<char>(dice.From(0, 255));
    } else {
      bytes[at] = with == Unsynced::kStale && at < stale.size() ? stale[at] : '\0';
    }
  }
}

void LoseUnsynced(std::string& bytes, size_t synced, Unsynced unsynced, const std::string& stale,
                  Dice& dice) {
  if (unsynced == Unsynced::kGone) bytes.resize(synced);
  if (unsynced != Unsynced::kMixed) {
    Spoil(bytes, synced, bytes.size(), unsynced, stale, dice);
    return;
  }
  if (dice.OneIn(4))
    bytes.resize(dice.From(static_cast<int>(synced), static_cast<int>(bytes.size())));
  // A sector, a page, or a block of RocksDB's log.
  const auto unit = dice.Pick<size_t>({512, 4'096, 32'768});
  const int rarity = dice.Pick({1, 2, 8, 64});
  for (size_t at = synced - (synced % unit); at < bytes.size(); at += unit) {
    if (!dice.OneIn(rarity)) continue;
    Spoil(bytes, std::max(at, synced), std::min(at + unit, bytes.size()),
          dice.Pick({Unsynced::kZeros, Unsynced::kNoise, Unsynced::kStale}), stale, dice);
  }
}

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
    const std::shared_lock hooked(disk_.hook_mutex);
    if (disk_.before_sync) disk_.before_sync(name_);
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
    if (name.ends_with(".log")) {
      if (std::string log = BytesOnDisk(name); !log.empty())
        disk_->deleted_logs.push_back(std::move(log));
    }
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

void UnreliableDisk::BeforeEachSync(std::function<void(const std::string&)> hook) {
  const std::scoped_lock lock(state_->hook_mutex);
  state_->before_sync = std::move(hook);
}

void UnreliableDisk::CopyAfterKill(const std::filesystem::path& from,
                                   const std::filesystem::path& to) {
  const std::scoped_lock lock(state_->mutex);
  std::filesystem::copy(from, to, std::filesystem::copy_options::recursive);
}

void UnreliableDisk::CopyAfterPowerCut(const std::filesystem::path& from,
                                       const std::filesystem::path& to, Unsynced unsynced,
                                       uint64_t seed) {
  namespace fs = std::filesystem;
  const std::scoped_lock lock(state_->mutex);
  fs::copy(from, to, fs::copy_options::recursive);
  Dice dice(seed);
  const std::vector<std::string>& deleted = state_->deleted_logs;
  const std::string none;
  for (const auto& [name, synced] : state_->synced) {
    const fs::path copy = to / fs::path(name).lexically_relative(from);
    if (!name.starts_with((from / "").string()) || !fs::exists(copy) ||
        fs::file_size(copy) <= synced)
      continue;
    std::string bytes = BytesOnDisk(copy);
    const std::string& stale =
        deleted.empty() ? none : deleted[dice.From(0, static_cast<int>(deleted.size()) - 1)];
    LoseUnsynced(bytes, synced, unsynced, stale, dice);
    std::ofstream(copy, std::ios::binary) << bytes;
  }
}

}  // namespace plimsoll
