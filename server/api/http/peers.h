#pragma once

#include <functional>
#include <memory>

#include "plimsoll/engine/inquiry/explanation.h"
#include "plimsoll/engine/inquiry/questions.h"
#include "plimsoll/server/access/caller.h"
#include "plimsoll/server/common/limit_update.h"
#include "plimsoll/server/common/records.h"

// How the monitor reaches the other servers of a cluster. server/app implements both interfaces.
namespace plimsoll {

// Puts one caller's questions to the shards' primaries, and merges their answers. Thread-safe.
class ClusterReader {
 public:
  using TakeUpdates = std::function<bool(const std::vector<LimitUpdate>&)>;

  virtual ~ClusterReader() = default;

  virtual absl::StatusOr<AccountLimit> GetLimit(const AccountId& account) const = 0;
  virtual absl::StatusOr<std::vector<AccountLimit>> ListLimits() const = 0;
  virtual absl::StatusOr<Positions> ListPositions(const AccountId& account) const = 0;
  virtual absl::StatusOr<Explanation> ExplainLimit(const ExplainQuery& query) const = 0;
  virtual absl::StatusOr<WhatIfResult> WhatIf(const Basket& basket) const = 0;
  virtual absl::StatusOr<LargestSize> FindLargestSize(const SizeQuery& query) const = 0;
  virtual absl::StatusOr<StressResult> RunStress(const StressQuery& query) const = 0;
  virtual absl::StatusOr<ShiftStatus> GetShifts() const = 0;
  virtual absl::StatusOr<std::string> GetDayAsJson(const AccountId& code) const = 0;
  virtual absl::StatusOr<std::vector<ServerStatus>> ListServers() const = 0;
  // Calls `take` with each batch of updates, until it returns false.
  virtual absl::Status WatchLimits(const WatchQuery& query, const TakeUpdates& take) const = 0;
};

// Gives each caller a reader that asks with the caller's own token, so the monitor needs no rights
// of its own. Thread-safe.
class Peers {
 public:
  virtual ~Peers() = default;

  // `token` must be the one that identified `caller`.
  virtual absl::StatusOr<std::shared_ptr<const ClusterReader>> ReaderFor(const std::string& token,
                                                                         const Caller& caller) = 0;
};

}  // namespace plimsoll
