// Watching the limits of one server, or of all shards as one.

#include <set>
#include <thread>

#include "plimsoll/clients/cpp/calls.h"
#include "plimsoll/clients/cpp/reported_limits.h"
#include "plimsoll/server/common/blocking_slot.h"

namespace plimsoll {
namespace {

using Updates = std::vector<LimitUpdate>;
using TakeUpdates = std::function<bool(const Updates&)>;
using GiveUpdates = absl::FunctionRef<bool(Updates)>;

constexpr std::chrono::milliseconds kKeepAlivePause{900};
constexpr std::chrono::seconds kPauseToLookForShards{2};
constexpr std::chrono::milliseconds kPauseToWatchAgain{100};
constexpr std::chrono::seconds kPauseAfterRefusal{1};
constexpr std::chrono::years kForEver{10};
constexpr int kFullPageOfUpdates = 1'000;  // risk.proto fixes this size.

// The first list that `give` gets has every account. The server ends it with a page that is not
// full.
absl::Status WatchOn(ServerChannel& channel, const WatchQuery& query,
                     std::optional<ServerChannel::Terms> terms, GiveUpdates give,
                     const std::stop_token& stop = {}) {
  Updates updates;
  bool whole = false;
  return channel.Follow(
      &Risk::WatchLimits, Encode<v1::WatchLimitsRequest>(query), terms.value_or(channel.Bulk()),
      [&](const v1::WatchLimitsResponse& page) -> absl::StatusOr<bool> {
        if (updates.empty()) updates.reserve(static_cast<size_t>(page.updates_size()));
        PLIMSOLL_TRY(wire::AppendAll(page.updates(), updates));
        whole = whole || page.updates_size() < kFullPageOfUpdates;
        return !whole || give(std::exchange(updates, {}));
      },
      stop);
}

// Merges the shards' streams into one, until a stream breaks or the cluster's map changes.
class MergedWatch {
 public:
  MergedWatch(Router& router, std::optional<ServerChannel::Terms> terms)
      : router_(router), terms_(terms) {}

  absl::Status Run(const WatchQuery& query, GiveUpdates give) {
    PLIMSOLL_TRY(Start(query));
    using Clock = std::chrono::steady_clock;
    Clock::time_point next_look = Clock::now() + kPauseToLookForShards;
    Updates held;
    for (Clock::time_point last_given;;) {
      if (std::optional<Batch> batch = batches_.Take(kKeepAlivePause)) {
        PLIMSOLL_TRY(batch->updates.status());
        heard_from_.insert(batch->shard);
        if (std::ranges::any_of(*batch->updates, HasLeftShard)) return Outdated("a code has moved");
        std::ranges::move(*batch->updates, std::back_inserter(held));
        // The first list waits for every shard, or the reader would take a part for the whole.
        if (was_whole() && (!held.empty() || Clock::now() >= last_given + kKeepAlivePause)) {
          if (!give(std::exchange(held, {}))) return absl::OkStatus();
          last_given = Clock::now();
        }
      }
      if (Clock::now() < next_look) continue;
      const absl::StatusOr<ClusterMap> now = router_.LocateQuickly();
      if (now.ok() && !Router::HaveSameShards(map_, *now))
        return Outdated("the shards have changed");
      next_look = Clock::now() + kPauseToLookForShards;
    }
  }

  // Says that Run ended because a code moved or the shards changed, and not for a lost server.
  bool is_outdated() const { return outdated_; }

 private:
  struct Batch {
    std::string shard;
    absl::StatusOr<Updates> updates;
  };

  static bool HasLeftShard(const LimitUpdate& update) {
    return update.event == LimitEvent::kEnded && update.account == update.code && !update.closed;
  }

  bool was_whole() const { return !readers_.empty() && heard_from_.size() == readers_.size(); }

  absl::Status Outdated(const char* why) {
    outdated_ = true;
    return absl::UnavailableError(why);
  }

  absl::Status Start(const WatchQuery& query) {
    if (query.codes.size() > WatchQuery::kMostCodes)
      return BadInput("codes: are {}, and may be at most {}", query.codes.size(),
                      WatchQuery::kMostCodes);
    PLIMSOLL_ASSIGN(map_, router_.Locate(query.codes));
    PLIMSOLL_ASSIGN(const std::vector<Router::Shard> shards,
                    query.codes.empty() ? router_.ChosenShards(map_) : map_.shards);
    for (const Router::Shard& shard : shards) {
      WatchQuery own{{}, query.warn_at, query.alerts_only, query.call_alerts};
      for (size_t i = 0; i < query.codes.size(); ++i) {
        if (map_.shards[map_.homes[i].shard].name == shard.name)
          own.codes.push_back(query.codes[i]);
      }
      if (own.codes.empty() && !query.codes.empty()) continue;
      readers_.emplace_back([this, shard, own = std::move(own)](const std::stop_token& stop) {
        const absl::Status ended = router_.OnPrimary(shard, [&](ServerChannel& channel) {
          const absl::Status status = WatchOn(
              channel, own, terms_,
              [&](Updates updates) {
                return batches_.Give({shard.name, std::move(updates)}, stop);
              },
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
  const std::optional<ServerChannel::Terms> terms_;
  ClusterMap map_;
  bool outdated_ = false;
  std::set<std::string> heard_from_;
  BlockingSlot<Batch> batches_;
  std::vector<std::jthread> readers_;
};

// One reader's watch, which can be started again after a break.
class ResumableWatch {
 public:
  ResumableWatch(Router& router, const WatchQuery& query, const TakeUpdates& take,
                 std::optional<ServerChannel::Terms> terms = {})
      : router_(router), query_(query), take_(take), terms_(terms) {}

  // Opens the streams anew, and goes on until `take` returns false or a stream breaks.
  absl::Status Run() {
    if (!reported_)
      reported_.emplace(query_.alerts_only, !router_.stands_alone(), query_.call_alerts);
    ReportedLimits& reported = *reported_;
    const WatchQuery asked{query_.codes, query_.warn_at, !reported.NeedsEveryAccount(),
                           query_.call_alerts};
    ran_ = outdated_ = false;
    const auto give = [&](Updates updates) {
      // A gateway's token and an earlier release list no calls, so an error here is passed over.
      if (!ran_ && reported.has_reported()) {
        const auto calls = ListCallsThrough(router_, {.with_ended = true});
        if (calls.ok()) reported.AddEndedCalls(*calls, updates);
      }
      return take_(reported.Report(std::move(updates), !std::exchange(ran_, true)));
    };
    if (router_.stands_alone()) {
      return router_.OnPrimary(
          {}, [&](ServerChannel& channel) { return WatchOn(channel, asked, terms_, give); });
    }
    MergedWatch merged(router_, terms_);
    absl::Status ended = merged.Run(asked, give);
    outdated_ = merged.is_outdated();
    return ended;
  }

  // Says whether the last Run got as far as giving the reader its first list.
  bool ran() const { return ran_; }
  bool is_outdated() const { return outdated_; }

 private:
  Router& router_;
  const WatchQuery& query_;
  const TakeUpdates& take_;
  const std::optional<ServerChannel::Terms> terms_;
  std::optional<ReportedLimits> reported_;
  bool ran_ = false;
  bool outdated_ = false;
};

// A server that has just come back may be over its limits on load, with the streams that it had.
bool IsOutage(const absl::Status& status) {
  return Router::IsTransient(status) || absl::IsDeadlineExceeded(status) ||
         absl::IsResourceExhausted(status);
}

}  // namespace

absl::Status Client::WatchLimits(const WatchQuery& query, const TakeUpdates& take) const {
  ResumableWatch watch(*router_, query, take);
  for (bool broke = true; std::exchange(broke, false);) {
    PLIMSOLL_TRY(router_->Retry([&] {
      if (router_->stands_alone()) {
        return router_->OnPrimary(
            {}, [&](ServerChannel& channel) { return WatchOn(channel, query, {}, take); });
      }
      const absl::Status ended = watch.Run();
      // A stream that broke after it had been running starts a new period of retries.
      broke = Router::IsTransient(ended) && watch.ran();
      return broke ? absl::OkStatus() : ended;
    }));
  }
  return absl::OkStatus();
}

absl::Status Client::KeepWatchingLimits(
    const WatchQuery& query, const TakeUpdates& take,
    const std::function<bool(const absl::Status&)>& lost) const {
  ResumableWatch watch(*router_, query, take, {{kForEver}});
  absl::Status ended;
  PLIMSOLL_TRY(router_->Retry([&] {
    ended = watch.Run();
    return watch.ran() ? absl::OkStatus() : ended;
  }));
  for (; IsOutage(ended); ended = watch.Run()) {
    if (watch.is_outdated()) continue;
    if (!lost(ended)) break;
    std::this_thread::sleep_for(absl::IsResourceExhausted(ended) ? kPauseAfterRefusal
                                                                 : kPauseToWatchAgain);
  }
  return ended;
}

}  // namespace plimsoll
