#include "plimsoll/server/api/http/watch_page.h"

#include "plimsoll/engine/input/book/deal_text.h"
#include "plimsoll/server/common/blocking_slot.h"
#include "plimsoll/server/feed/subscription.h"
#include "plimsoll/server/json/risk_json.h"

namespace plimsoll {
namespace {

using Batch = absl::StatusOr<std::vector<LimitUpdate>>;

constexpr std::chrono::seconds kSilenceOfCluster{3};

absl::StatusOr<bool> FlagOf(const Parameters& parameters, const char* name) {
  PLIMSOLL_ASSIGN(const std::string flag, parameters.One(name));
  if (!flag.empty() && flag != "true" && flag != "false")
    return BadInput("{}: must be true or false", name);
  return flag == "true";
}

absl::StatusOr<WatchQuery> WatchQueryOf(const Parameters& parameters) {
  WatchQuery query;
  for (std::string& code : parameters.All("code")) query.codes.emplace_back(std::move(code));
  for (const std::string& text : parameters.All("warn_at")) {
    const absl::StatusOr<Decimal> level = ParseNumber(text);
    PLIMSOLL_TRY(At("warn_at", level.status()));
    query.warn_at.push_back(*level);
  }
  PLIMSOLL_ASSIGN(query.alerts_only, FlagOf(parameters, "alerts_only"));
  PLIMSOLL_ASSIGN(query.call_alerts, FlagOf(parameters, "call_alerts"));
  return query;
}

// Turns the cluster's watch, which pushes batches to a callback, into one that is read by Next.
class ClusterWatch {
 public:
  ClusterWatch(std::shared_ptr<const ClusterReader> cluster, WatchQuery query)
      : thread_([this, cluster = std::move(cluster),
                 query = std::move(query)](const std::stop_token& stop) {
          const absl::Status ended =
              cluster->WatchLimits(query, [&](const std::vector<LimitUpdate>& updates) {
                return !stop.stop_requested() && batches_.Give(updates, stop);
              });
          if (!ended.ok()) batches_.Give(ended, stop);
        }) {}

  Batch Next() {
    return batches_.Take(kSilenceOfCluster)
        .value_or(absl::UnavailableError("a shard does not answer"));
  }

 private:
  BlockingSlot<Batch> batches_;
  std::jthread thread_;
};

// Makes the lines of the response. The stream counts as an open call for as long as this lives.
class LimitLines {
 public:
  LimitLines(const HttpCall& call, std::function<Batch()> source)
      : authenticator_(call.backend.authenticator),
        caller_(call.shared_caller),
        source_(std::move(source)) {
    ++caller_->open_calls;
  }
  LimitLines(const LimitLines&) = delete;
  LimitLines& operator=(const LimitLines&) = delete;
  ~LimitLines() { --caller_->open_calls; }

  std::string Next() {
    if (ended_) return "";
    const Batch updates = source_();
    if (const absl::Status going =
            updates.ok() ? authenticator_.Confirm(*caller_) : updates.status();
        !going.ok()) {
      ended_ = true;
      return ErrorResponse(going).body;
    }
    JsonWriter json(JsonWriter::Form::kOneLine);
    json.Objects("updates", *updates,
                 [&](const LimitUpdate& update) { WriteUpdate(update, json); });
    return json.Finish();
  }

 private:
  Authenticator& authenticator_;
  const std::shared_ptr<Caller> caller_;
  const std::function<Batch()> source_;
  bool ended_ = false;
};

absl::StatusOr<std::function<Batch()>> SourceOf(const HttpCall& call, const WatchQuery& query) {
  PLIMSOLL_ASSIGN(auto cluster, call.Cluster());
  if (!cluster) {
    PLIMSOLL_ASSIGN(const std::shared_ptr<Subscription> own,
                    Subscription::Open(*call.backend.feed, call.caller, query));
    return [own] { return own->Next(); };
  }
  // The first batch is awaited here, so that a bad query gets an HTTP error status.
  const auto watch = std::make_shared<ClusterWatch>(std::move(cluster), query);
  std::optional<Batch> first = watch->Next();
  PLIMSOLL_TRY(first->status());
  return [watch, first = std::move(first)]() mutable {
    std::optional<Batch> held = std::exchange(first, std::nullopt);
    return held ? *std::move(held) : watch->Next();
  };
}

}  // namespace

absl::StatusOr<HttpResponse> WatchLimits(const HttpCall& call) {
  std::function<Batch()> source;
  // A watch is not metered while it runs, but opening it is.
  PLIMSOLL_TRY(call.caller.Metered([&] {
    PLIMSOLL_ASSIGN(const WatchQuery query, WatchQueryOf(call.parameters));
    PLIMSOLL_ASSIGN(source, SourceOf(call, query));
    return absl::OkStatus();
  }));
  const auto lines = std::make_shared<LimitLines>(call, std::move(source));
  return HttpResponse{.type = "application/x-ndjson", .more = [lines] { return lines->Next(); }};
}

}  // namespace plimsoll
