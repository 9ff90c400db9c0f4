#pragma once

#include <optional>
#include <span>
#include <utility>

#include "plimsoll/server/access/caller.h"
#include "plimsoll/server/common/cluster_map.h"

namespace plimsoll {

// A server's part in a cluster, as its ways in see it. Thread-safe.
class Membership {
 public:
  Membership() = default;
  Membership(const Membership&) = delete;
  Membership& operator=(const Membership&) = delete;
  virtual ~Membership() = default;

  // Unavailable, with where to go, unless it holds its shard's lease. It reads a clock and no more.
  virtual absl::Status CheckServing() const = 0;
  virtual ClusterMap Locate(std::span<const AccountId> accounts, const Caller& caller) = 0;
  // False if it was there already.
  virtual absl::StatusOr<bool> MoveCode(const AccountId& code, const std::string& shard) = 0;
  virtual absl::Status Retire(const std::string& shard_or_address) = 0;
};

// While it lives, a change of market that this thread makes must follow that version.
class FollowingMarket {
 public:
  explicit FollowingMarket(std::optional<uint64_t> version) { Held() = version; }
  FollowingMarket(const FollowingMarket&) = delete;
  FollowingMarket& operator=(const FollowingMarket&) = delete;
  ~FollowingMarket() { Held().reset(); }

  static std::optional<uint64_t> Version() { return Held(); }

 private:
  static std::optional<uint64_t>& Held() {
    thread_local std::optional<uint64_t> version;
    return version;
  }
};

}  // namespace plimsoll
