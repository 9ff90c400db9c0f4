#pragma once

#include <absl/container/flat_hash_map.h>

#include <map>
#include <optional>
#include <set>

#include "plimsoll/server/cluster/entries.h"

namespace plimsoll {

// The cluster's map: the result of applying its events in order. Every server applies them in the
// same order, so when two events conflict, all agree that the first wins. Not thread-safe;
// Directory shares one among threads.
class ShardMap {
 public:
  struct Shard {
    std::string name;
    // This is the latest snapshot. It is empty until the shard has begun.
    std::optional<map_event::Snapshot> snapshot;
    uint64_t epoch = 0;  // This is the epoch of `primary`, or zero until the shard has had one.
    ServerPlace primary;
    std::map<uint64_t, ServerPlace> servers;  // The key is the id of the server's folder.
    size_t codes = 0;
    std::optional<map_event::Rebuild> rebuild;
  };
  // Where an account is registered.
  struct Home {
    // This is the registered name, which may be a lookalike of the one asked for.
    AccountId account;
    AccountId code;
    std::string shard;
  };

  void Apply(const MapEvent& event);

  const std::vector<Shard>& shards() const { return shards_; }  // The oldest shard comes first.
  const Shard* Find(std::string_view name) const;  // Returns null for an unknown shard.
  bool WasRetired(const std::string& shard) const { return retired_.contains(shard); }
  // Finds the account, or one whose name looks too much like it to be allowed beside it.
  std::optional<Home> HomeOf(const AccountId& account) const;
  // Returns the code's member, which is empty if it has none.
  std::string MemberOf(const AccountId& code) const;
  // Returns the first few codes of a shard, by name.
  std::vector<AccountId> SomeCodesOf(const std::string& shard, size_t most) const;
  // Returns the index of the shard for a new code. It uses rendezvous hashing, so a new shard takes
  // an even share of the names and no name changes between the others. Shards that have had a
  // primary are preferred.
  size_t ShardForNewCode(const AccountId& code) const;
  // Fails if the map would ignore the assignment, because its shard is not on the map or another
  // shard has one of its names.
  absl::Status Check(const map_event::Assignment& assignment) const;
  // Makes the Unavailable error that tells a client which shard and primary have the account.
  absl::Status Redirect(const Home& home) const;

  // Returns the offers that have no outcome yet, oldest first.
  const std::vector<map_event::Offer>& offers() const { return offers_; }
  // Returns null until the move has an outcome. The text is then empty if the code was taken.
  const std::string* RefusalOf(const std::string& move) const;
  size_t moves_ended() const { return refusals_.size(); }

 private:
  Shard* FindToChange(std::string_view name);
  void SetShardOf(const AccountId& code, Shard& shard);

  void Add(const map_event::NewShard& event);
  void Add(const map_event::Snapshot& event);
  void Add(const map_event::Server& event);
  void Add(const map_event::Assignment& event);
  void Add(const map_event::Offer& event);
  void Add(const map_event::MoveOutcome& event);
  void Add(const map_event::Retirement& event);
  void Add(const map_event::Rebuild& event);

  std::vector<Shard> shards_;
  std::set<std::string> retired_;
  // Each account and its code, under the LikenessOf its name.
  absl::flat_hash_map<std::string, std::pair<AccountId, AccountId>> accounts_;
  absl::flat_hash_map<AccountId, std::string> codes_;  // This gives each code's shard.
  absl::flat_hash_map<AccountId, std::string> members_;
  std::vector<map_event::Offer> offers_;
  // This gives each ended move's refusal, by the move's id. An empty one means the code was taken.
  absl::flat_hash_map<std::string, std::string> refusals_;
};

}  // namespace plimsoll
