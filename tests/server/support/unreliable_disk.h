#pragma once

#include <filesystem>
#include <memory>

namespace rocksdb {
class Env;
}

namespace plimsoll {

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

  // Copies a folder as a power cut would leave it, with every unsynced byte gone.
  void CopyAfterPowerCut(const std::filesystem::path& from, const std::filesystem::path& to);

  struct State;

 private:
  std::shared_ptr<State> state_;
  std::unique_ptr<rocksdb::Env> env_;
};

}  // namespace plimsoll
