#pragma once

#include <filesystem>
#include <set>

#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/server/common/utc_time.h"

// Reading what a cluster held out of its stopped servers' folders, when NATS no longer has it.
namespace plimsoll {

struct GivenFolder {
  std::filesystem::path path;
  std::string shard;  // needed only if it was restored from a backup, and so does not say
};

// What a shard's journals, taken together, say of the codes that came and went.
struct MoveTrail {
  struct Exit {
    Departure departure;
    UtcTime time;
    // Null unless the shard has let the code go since some folder's last snapshot.
    std::shared_ptr<const CodeTransfer> transfer;
  };

  std::map<AccountId, Exit> exits;  // of the codes that have not come back
  std::set<std::string> accepted_moves;
  std::set<AccountId> arrived_codes;
  // Both are empty if the folders have only snapshots.
  std::optional<UtcTime> first_record;
  std::optional<UtcTime> last_record;
  bool is_whole = false;  // whether they reach back to the shard's beginning
};

struct SalvagedShard {
  std::string name;
  std::filesystem::path best_folder;
  uint64_t book = 0;               // zero if only restored folders were given
  uint64_t epoch = 0;              // the highest that any folder has seen
  uint64_t unconfirmed_epoch = 0;  // the latest of which a folder holds records in flight
  uint64_t sequence = 0;
  BookState state;
  MoveTrail trail;
};

struct Salvaged {
  std::vector<SalvagedShard> shards;        // the oldest first
  std::vector<std::string> missing_shards;  // that the cluster had, and no given folder is of
};

// Each shard as its furthest folder has it. Two folders of a shard that contradict each other are
// an error.
absl::StatusOr<Salvaged> Salvage(std::span<const GivenFolder> folders);

}  // namespace plimsoll
