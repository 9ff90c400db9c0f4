#pragma once

#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/server/cluster/directory.h"

// The steps that begin a shard in NATS. A shard's first server takes them, and so does a rebuild.
namespace plimsoll {

// Lists every account of the book with its code, as an event that gives them to `shard`.
map_event::Assignment AccountsIn(const BookState& state, const std::string& shard);

struct TakenName {
  AccountId account;  // The name is spelt as the new shard spells it.
  std::string shard;  // This shard has the name already.
};

// Finds the first account in `state` whose name, or a lookalike, a shard other than `shard` has.
std::optional<TakenName> FindTakenName(const ShardMap& map, const std::string& shard,
                                       const BookState& state);

// Makes generation 0 of a shard's log and of its files, unless they exist.
absl::Status MakeFirstStreams(Stream& log, Stream& files, size_t replicas);

// Registers the accounts of `state`, stores it in `files`, and puts it on the map as a snapshot
// from which the log goes on at `cursor`. A rebuild's note goes on the map just before the
// snapshot. Returns the id that it drew for the book. If another server has begun the shard first,
// the map ignores this snapshot and shows another id.
absl::StatusOr<uint64_t> PublishFirstSnapshot(
    Directory& directory, Stream& files, const std::string& shard, const BookState& state,
    const Cursor& cursor, const std::optional<map_event::Rebuild>& rebuild = std::nullopt);

}  // namespace plimsoll
