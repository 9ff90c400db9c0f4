#pragma once

#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/engine/ledger/book_change.h"
#include "plimsoll/server/access/caller.h"
#include "plimsoll/server/cluster/directory.h"

namespace plimsoll {

// The rules that a shard's book must follow because there are other shards, and the answers to
// calls about the cluster's map. The directory and the book must outlive it. Thread-safe.
class ShardRules {
 public:
  ShardRules(std::string shard, Directory& directory, const Book& book)
      : shard_(std::move(shard)), directory_(directory), book_(book) {}

  // Decides whether the primary may write `change` to its log. It refuses a change that would
  // leave the shards on different markets, and registers each new account's name on the map.
  absl::Status Admit(const BookChange& change);

  // Returns the redirection for an account of another shard, and nothing for any other account.
  std::optional<Elsewhere> FindElsewhere(const AccountId& account) const;

  // Locate and Retire serve the calls of the same names in Membership.
  ClusterMap Locate(std::span<const AccountId> accounts, const Caller& caller);
  absl::Status Retire(const std::string& name);

 private:
  absl::Status CheckMarketChange(const BookChange& change) const;
  absl::Status AssignNewAccounts(const BookChange& change);

  const std::string shard_;
  Directory& directory_;
  const Book& book_;
};

}  // namespace plimsoll
