#pragma once

#include <absl/container/flat_hash_map.h>

#include <map>
#include <optional>
#include <set>

#include "plimsoll/server/cluster/entries.h"

namespace plimsoll {

// What the map's events add up to. Every server reads them in one order, and so the first wins.
class ShardMap {
 public:
  struct Shard {
    std::string name;
    std::optional<map_event::Snapshot> snapshot;
    uint64_t epoch = 0;
    ServerPlace primary;
    std::map<uint64_t, ServerPlace> servers;
    size_t codes = 0;
    std::optional<map_event::Rebuild> rebuild;
  };
  struct Home {
    AccountId account;  // as it is spelled there
    AccountId code;
    std::string shard;
  };

  void Apply(const MapEvent& event);

  const std::vector<Shard>& shards() const { return shards_; }  // the oldest first
  const Shard* Find(std::string_view name) const;               // null if there is none
  bool WasRetired(const std::string& shard) const { return retired_.contains(shard); }
  // Of the account, or of one that is too like it to be another.
  std::optional<Home> HomeOf(const AccountId& account) const;
  // Where a new code goes. A new shard takes an even part of the names, and the others keep theirs.
  size_t ShardForNewCode(const AccountId& code) const;
  // Why the assignment has no effect, or would have none.
  absl::Status Check(const map_event::Assignment& assignment) const;
  absl::Status Redirect(const Home& home) const;

  const std::vector<map_event::Offer>& offers() const { return offers_; }  // that wait, in order
  const std::string* RefusalOf(const std::string& move) const;  // null until it has a verdict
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
  absl::flat_hash_map<std::string, std::pair<AccountId, AccountId>> accounts_;  // by likeness
  absl::flat_hash_map<AccountId, std::string> codes_;
  std::vector<map_event::Offer> offers_;
  absl::flat_hash_map<std::string, std::string> refusals_;
};

}  // namespace plimsoll
