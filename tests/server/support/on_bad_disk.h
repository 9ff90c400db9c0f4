#pragma once

#include <filesystem>
#include <fstream>
#include <thread>

#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/server/app/server.h"
#include "plimsoll/tests/server/support/kept_book.h"
#include "plimsoll/tests/server/support/unreliable_disk.h"
#include "plimsoll/tests/support/files.h"

namespace plimsoll {

// A served book whose data folder is on an unreliable disk. A test copies the folder as a power cut
// or a kill would leave it, and opens the copy.
struct OnBadDisk {
  explicit OnBadDisk(JournalMode mode = JournalMode::kSynced,
                     size_t snapshot_after = kMebibyte * 64)
      : kept({.folder = data,
              .mode = mode,
              .snapshot_after_bytes = snapshot_after,
              .files = disk.files()}) {}

  // Each cut leaves something else in the unsynced sectors, and HEAD as it was at the start.
  void CutPower() {
    std::filesystem::remove_all(copy);
    ++cuts;
    const auto unsynced = cuts % 2 == 0 ? Unsynced::kMixed : static_cast<Unsynced>(cuts / 2 % 4);
    disk.CopyAfterPowerCut(data, copy, unsynced, cuts);
    SetHeadOfCopy(0);
  }

  void SetHeadOfCopy(uint64_t synced) const {
    std::ofstream(copy / "HEAD") << HeadFile::BytesOf({ThisBoot() + 1, synced, synced});
  }

  std::unique_ptr<KeptBook> AfterPowerCut() {
    CutPower();
    return std::make_unique<KeptBook>(StoreOptions{.folder = copy});
  }

  // As a kill leaves it.
  void CopyAsItIs() {
    std::filesystem::remove_all(copy);
    disk.CopyAfterKill(data, copy);
  }

  std::filesystem::path FileOfCopy(std::string_view kind) const {
    std::filesystem::path largest;
    for (const auto& file : std::filesystem::recursive_directory_iterator(copy)) {
      if (file.path().filename().string().find(kind) == std::string::npos) continue;
      if (largest.empty() || file.file_size() > std::filesystem::file_size(largest))
        largest = file.path();
    }
    return largest;
  }

  TempFolder temp;
  const std::filesystem::path data = temp.path() / "data";
  const std::filesystem::path copy = temp.path() / "copy";
  UnreliableDisk disk;
  uint64_t cuts = 0;
  KeptBook kept;
  std::unique_ptr<Server> server =
      Must(Server::Start(*kept.book, {.listen = "127.0.0.1:0", .store = kept.store.get()}));
  Client client = Must(Client::Connect(server->address()));
  const std::vector<Command> commands = MixedCommands(11, 150);
};

inline void FlipByte(const std::filesystem::path& file, uintmax_t place) {
  std::string bytes = Must(ReadBytes(file, 64 * kMebibyte));
  bytes.at(place) ^= 0x41;
  std::ofstream(file, std::ios::binary) << bytes;
}

}  // namespace plimsoll
