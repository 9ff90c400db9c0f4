#pragma once

#include <filesystem>
#include <set>

#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/server/common/utc_time.h"

// The first step of a rebuild: reading each shard's book out of the folders of its stopped servers.
namespace plimsoll {

struct GivenFolder {
  std::filesystem::path path;
  std::string shard;  // Only a folder restored from a backup needs this, since it names no shard.
};

// What the journals of a shard's folders, taken together, say about the codes that moved in or out.
// MendBrokenMoves works from it.
struct MoveTrail {
  struct Exit {
    Departure departure;
    UtcTime time;
    // The code's state as it left. It is null unless the shard released the code after some
    // folder's last snapshot.
    std::shared_ptr<const CodeTransfer> transfer;
  };

  std::map<AccountId, Exit> exits;       // These codes left, and have not come back.
  std::set<std::string> accepted_moves;  // The shard accepted the moves with these ids.
  std::set<AccountId> arrived_codes;
  // The times of the earliest and the latest record. Both are empty if the folders have only
  // snapshots.
  std::optional<UtcTime> first_record;
  std::optional<UtcTime> last_record;
  bool is_whole = false;  // This is set if the records reach back to the shard's beginning.
};

struct SalvagedShard {
  std::string name;
  std::filesystem::path best_folder;  // This folder has the latest record.
  uint64_t book = 0;                  // The book's id is zero if only restored folders were given.
  uint64_t epoch = 0;                 // This is the highest epoch that any folder has seen.
  uint64_t unconfirmed_epoch = 0;  // This is the latest epoch of any folder's Unconfirmed records.
  uint64_t sequence = 0;           // This is the last record that `state` includes.
  BookState state;
  MoveTrail trail;
};

struct Salvaged {
  std::vector<SalvagedShard> shards;        // The oldest shard comes first.
  std::vector<std::string> missing_shards;  // No folder was given for these shards of the cluster.
};

// Reads each shard's book from its folder with the latest record, and adds the records that its
// last primary had in flight. It fails if two folders of a shard contradict each other.
absl::StatusOr<Salvaged> Salvage(std::span<const GivenFolder> folders);

}  // namespace plimsoll
