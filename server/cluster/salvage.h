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

// What a shard's journal says of the codes that came and went.
struct MoveTrail {
  struct Exit {
    Departure departure;
    UtcTime time;
    // Kept if the shard has let the code go since its last snapshot, and otherwise null.
    std::shared_ptr<const Parcel> parcel;
  };

  std::map<AccountId, Exit> exits;  // of the codes that have not come back
  std::set<std::string> accepted_moves;
  std::set<AccountId> arrived_codes;
  std::optional<UtcTime> last_record;  // empty if the folder has only a snapshot
};

struct SalvagedShard {
  std::string name;
  std::filesystem::path best_folder;
  uint64_t book = 0;   // zero if only restored folders were given
  uint64_t epoch = 0;  // the highest that any folder has seen
  uint64_t sequence = 0;
  BookState state;
  MoveTrail trail;
};

// Each shard as its furthest folder has it, in the order that the shards first appear. It writes
// nothing. Two folders of a shard that contradict each other are an error.
absl::StatusOr<std::vector<SalvagedShard>> Salvage(std::span<const GivenFolder> folders);

}  // namespace plimsoll
