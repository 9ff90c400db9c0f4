#pragma once

#include <optional>
#include <span>
#include <utility>

#include "plimsoll/server/access/caller.h"
#include "plimsoll/server/common/cluster_map.h"

namespace plimsoll {

// What the API needs from the cluster that a server belongs to. Replica implements it, so the API
// does not depend on server/cluster. Thread-safe.
class Membership {
 public:
  Membership() = default;
  Membership(const Membership&) = delete;
  Membership& operator=(const Membership&) = delete;
  virtual ~Membership() = default;

  // Succeeds only if this server is its shard's primary and holds the lease. Otherwise it returns
  // Unavailable, and a standby names the primary. It never waits for the network.
  virtual absl::Status CheckServing() const = 0;
  // Returns the cluster's shards, and where each account is. An account that `caller` may not see
  // is reported as not open.
  virtual ClusterMap Locate(std::span<const AccountId> accounts, const Caller& caller) = 0;
  // Moves a code from this shard to `shard`, and waits for the outcome. Returns false if `shard` is
  // this one, so that there is nothing to move.
  virtual absl::StatusOr<bool> MoveCode(const AccountId& code, const std::string& shard) = 0;
  // Takes an empty shard, or the server at an address, off the map.
  virtual absl::Status Retire(const std::string& shard_or_address) = 0;
};

// A refusal of a move that ends with this says nothing against another try.
inline constexpr const char* kLostOnTheWay = "NATS has lost it on the way; move it again";

inline absl::Status FeedNeedsOneShard() {
  return absl::FailedPreconditionError(
      "a price feed would reach one shard only; with several, send the values as updates");
}

// Carries a request's kFollowsHeader past the book to the shard's rules, in a thread-local. While
// this object lives, a change of market that the thread makes in a cluster of several shards is
// refused unless the shard is on `version`. These objects do not nest.
class ScopedMarketVersion {
 public:
  explicit ScopedMarketVersion(std::optional<uint64_t> version) { Held() = version; }
  ScopedMarketVersion(const ScopedMarketVersion&) = delete;
  ScopedMarketVersion& operator=(const ScopedMarketVersion&) = delete;
  ~ScopedMarketVersion() { Held().reset(); }

  static std::optional<uint64_t> Version() { return Held(); }

 private:
  static std::optional<uint64_t>& Held() {
    thread_local std::optional<uint64_t> version;
    return version;
  }
};

}  // namespace plimsoll
