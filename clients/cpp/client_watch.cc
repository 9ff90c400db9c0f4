// Watching the limits of one server, or of all shards as one.

#include <set>
#include <thread>

#include "plimsoll/clients/cpp/calls.h"
#include "plimsoll/server/common/handoff.h"

namespace plimsoll {
namespace {

using Updates = std::vector<LimitUpdate>;
using TakeUpdates = std::function<bool(const Updates&)>;

constexpr std::chrono::milliseconds kQuietSpell{900};
constexpr std::chrono::seconds kPauseToLookForShards{2};

absl::Status WatchOn(ServerChannel& channel, const WatchQuery& query, const TakeUpdates& take,
                     const std::stop_token& stop = {}) {
  return channel.Follow(
      &Risk::WatchLimits, Encode<v1::WatchLimitsRequest>(query),
      [&](const v1::WatchLimitsResponse& page) -> absl::StatusOr<bool> {
        Updates updates;
        updates.reserve(static_cast<size_t>(page.updates_size()));
        PLIMSOLL_TRY(wire::AppendAll(page.updates(), updates));
        return take(updates);
      },
      stop);
}

// The streams of the shards, until one breaks or the map changes.
class MergedWatch {
 public:
  explicit MergedWatch(Router& router) : router_(router) {}

  absl::Status Run(const WatchQuery& query, const TakeUpdates& take) {
    PLIMSOLL_TRY(Start(query));
    using Clock = std::chrono::steady_clock;
    Clock::time_point next_look = Clock::now() + kPauseToLookForShards;
    Updates held;
    for (Clock::time_point last_given;;) {
      if (std::optional<Batch> batch = batches_.Take(kQuietSpell)) {
        PLIMSOLL_TRY(batch->updates.status());
        heard_from_.insert(batch->shard);
        if (std::ranges::any_of(*batch->updates, HasLeftShard))
          return absl::UnavailableError("a code has moved");
        std::ranges::move(*batch->updates, std::back_inserter(held));
        // Nothing is given until all have spoken, or a part would pass for the whole.
        if (was_whole() && (!held.empty() || Clock::now() >= last_given + kQuietSpell)) {
          if (!take(std::exchange(held, {}))) return absl::OkStatus();
          last_given = Clock::now();
        }
      }
      if (Clock::now() < next_look) continue;
      const absl::StatusOr<ClusterMap> now = router_.Locate();
      if (now.ok() && !Router::HaveSameShards(map_, *now))
        return absl::UnavailableError("the shards have changed");
      next_look = Clock::now() + kPauseToLookForShards;
    }
  }

  bool was_whole() const { return !readers_.empty() && heard_from_.size() == readers_.size(); }

 private:
  struct Batch {
    std::string shard;
    absl::StatusOr<Updates> updates;
  };

  static bool HasLeftShard(const LimitUpdate& update) {
    return update.event == LimitEvent::kEnded && update.account == update.code;
  }

  absl::Status Start(const WatchQuery& query) {
    if (query.codes.size() > WatchQuery::kMostCodes)
      return BadInput("codes: are {}, and may be at most {}", query.codes.size(),
                      WatchQuery::kMostCodes);
    PLIMSOLL_ASSIGN(map_, router_.Locate(query.codes));
    PLIMSOLL_ASSIGN(const std::vector<Router::Shard> shards,
                    query.codes.empty() ? router_.Chosen(map_) : map_.shards);
    for (const Router::Shard& shard : shards) {
      WatchQuery own{{}, query.warn_at, query.alerts_only};
      for (size_t i = 0; i < query.codes.size(); ++i) {
        if (map_.shards[map_.homes[i].shard].name == shard.name)
          own.codes.push_back(query.codes[i]);
      }
      if (own.codes.empty() && !query.codes.empty()) continue;
      readers_.emplace_back([this, shard, own = std::move(own)](const std::stop_token& stop) {
        const absl::Status ended = router_.OnPrimary(shard, [&](ServerChannel& channel) {
          const absl::Status status = WatchOn(
              channel, own,
              [&](const Updates& updates) { return batches_.Give({shard.name, updates}, stop); },
              stop);
          return stop.stop_requested() ? absl::OkStatus() : status;
        });
        batches_.Give(
            {shard.name, ended.ok() ? absl::UnavailableError("a stream has ended") : ended}, stop);
      });
    }
    return absl::OkStatus();
  }

  Router& router_;
  ClusterMap map_;
  std::set<std::string> heard_from_;
  Handoff<Batch> batches_;
  std::vector<std::jthread> readers_;
};

}  // namespace

absl::Status Client::WatchLimits(const WatchQuery& query, const TakeUpdates& take) const {
  for (bool broke = true; std::exchange(broke, false);) {
    PLIMSOLL_TRY(router_->Persist([&] {
      if (router_->stands_alone())
        return router_->OnPrimary(
            {}, [&](ServerChannel& channel) { return WatchOn(channel, query, take); });
      MergedWatch watch(*router_);
      const absl::Status ended = watch.Run(query, take);
      // One that had been running gets all the patience again.
      broke = Router::MayPass(ended) && watch.was_whole();
      return broke ? absl::OkStatus() : ended;
    }));
  }
  return absl::OkStatus();
}

}  // namespace plimsoll
