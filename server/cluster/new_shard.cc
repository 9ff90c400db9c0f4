#include "plimsoll/server/cluster/new_shard.h"

#include "plimsoll/server/cluster/files.h"
#include "plimsoll/server/journal/stored_form.h"

namespace plimsoll {

map_event::Assignment AccountsIn(const BookState& state, const std::string& shard) {
  map_event::Assignment names{shard};
  for (const auto& [code, tree] : state.codes) {
    for (Node node = 0; node < tree.size(); ++node)
      names.accounts.emplace_back(tree.id(node), code);
    if (const std::string& member = tree.affiliation().member; !member.empty())
      names.members.emplace_back(code, member);
  }
  return names;
}

std::optional<TakenName> FindTakenName(const ShardMap& map, const std::string& shard,
                                       const BookState& state) {
  const map_event::Assignment names = AccountsIn(state, shard);
  for (const auto& [account, code] : names.accounts) {
    const std::optional<ShardMap::Home> home = map.HomeOf(account);
    if (home && home->shard != shard) return TakenName{account, home->shard};
  }
  return std::nullopt;
}

absl::Status MakeFirstStreams(Stream& log, Stream& files, size_t replicas) {
  PLIMSOLL_TRY(log.Make(0, replicas, Stream::kStartupTimeout));
  return files.Make(0, replicas, Stream::kStartupTimeout);
}

absl::StatusOr<uint64_t> PublishFirstSnapshot(Directory& directory, Stream& files,
                                              const std::string& shard, const BookState& state,
                                              const Cursor& cursor,
                                              const std::optional<map_event::Rebuild>& rebuild) {
  constexpr auto kTimeout = Stream::kStartupTimeout;
  PLIMSOLL_TRY(directory.Assign(AccountsIn(state, shard), kTimeout));
  PLIMSOLL_ASSIGN(const FileMark file, PutFile(files, 0, EncodeState(state), kTimeout));
  if (rebuild) PLIMSOLL_TRY(directory.Add(*rebuild, kTimeout));
  const map_event::Snapshot snapshot{shard, DrawId(), file, cursor.sequence, cursor};
  PLIMSOLL_TRY(directory.Add(snapshot, kTimeout));
  return snapshot.book;
}

}  // namespace plimsoll
