#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>

namespace rocksdb {
class Env;
}

namespace plimsoll {

// What a power cut leaves where a file had not been synced.
enum class Unsynced : uint8_t {
  kGone,   // the file ends where it was synced
  kZeros,  // its size reached the disk, and none of its bytes
  kNoise,
  kStale,  // what a deleted log held at the same place
  kMixed,  // each file has its own mix of those, and of sectors that did reach the disk
};

// The real disk, for a store, with the faults of a bad one.
class UnreliableDisk {
 public:
  UnreliableDisk();
  UnreliableDisk(const UnreliableDisk&) = delete;
  UnreliableDisk& operator=(const UnreliableDisk&) = delete;
  ~UnreliableDisk();

  rocksdb::Env* files() const;

  void LeaveRoomFor(size_t bytes);  // a write that does not fit is cut short
  void FailSyncs();
  size_t syncs() const;

  // Calls `hook` with a file's name before it is synced, on the thread that syncs it. The hook may
  // copy the folder, or wait. An empty one ends this, once the last call of the hook has returned.
  void BeforeEachSync(std::function<void(const std::string&)> hook);

  // Copies a folder as it is at one moment.
  void CopyAfterKill(const std::filesystem::path& from, const std::filesystem::path& to);
  // Copies a folder as a power cut would leave it.
  void CopyAfterPowerCut(const std::filesystem::path& from, const std::filesystem::path& to,
                         Unsynced unsynced = Unsynced::kGone, uint64_t seed = 0);

  struct State;

 private:
  std::shared_ptr<State> state_;
  std::unique_ptr<rocksdb::Env> env_;
};

}  // namespace plimsoll
