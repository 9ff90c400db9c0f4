// The calls that change the market, which every shard must take.

#include <fmt/ranges.h>

#include "plimsoll/clients/cpp/calls.h"
#include "plimsoll/engine/ledger/statements.h"
#include "plimsoll/server/wire/clearing.h"

namespace plimsoll {
namespace {

using Follows = std::optional<uint64_t>;

absl::StatusOr<MarketBundle> Pack(const std::filesystem::path& market_file) {
  return market_file.empty() ? MarketBundle() : PackMarket(market_file);
}

auto SenderOf(const MarketChange& change, const MarketBundle& bundle) {
  return [&change, &bundle]<typename Request>(ServerChannel::Sink<Request> sink) {
    wire::SendMarket(change, bundle, [&](v1::MarketPage& page) {
      Request request;
      request.mutable_page()->Swap(&page);
      return sink.Write(request);
    });
  };
}

// Gives the oldest shard's result, since shifts are proposed there.
template <typename Result, typename Request, typename Response>
absl::StatusOr<Result> MoveBoundEverywhere(
    Router& router, ServerChannel::Method<Operator, Request, Response> method,
    const Request& request) {
  std::vector<Result> results;
  PLIMSOLL_ASSIGN(const bool repeated,
                  router.ChangeMarket(
                      RequestId(request.id()), [&] { results.clear(); },
                      [&](ServerChannel& channel, Follows follows) -> absl::StatusOr<bool> {
                        PLIMSOLL_ASSIGN(
                            results.emplace_back(),
                            Decode<Result>(channel.Call(method, request, channel.Usual(follows))));
                        return results.back().repeated;
                      }));
  results.front().repeated = repeated;
  return results.front();
}

absl::StatusOr<ClearingResult> UpdateOn(ServerChannel& channel, const MarketChange& change,
                                        const MarketBundle& bundle, Follows follows) {
  PLIMSOLL_ASSIGN(
      const auto response,
      channel.Upload(&Operator::UpdateMarket, channel.Bulk(follows), SenderOf(change, bundle)));
  ClearingResult result;
  PLIMSOLL_TRY(wire::Read(response.market(), result.market));
  return result;
}

absl::StatusOr<ClearingResult> ClearOn(ServerChannel& channel, const MarketChange& change,
                                       const MarketBundle& bundle, Follows follows) {
  ClearingResult result;
  PLIMSOLL_TRY(channel.Exchange(&Operator::RunClearing, channel.Bulk(follows),
                                SenderOf(change, bundle), [&](const v1::RunClearingResponse& part) {
                                  return part.has_market()
                                             ? wire::Read(part.market(), result.market)
                                             : wire::Append(part.statement(), result.statements);
                                }));
  return result;
}

using SendChange = decltype(&ClearOn);

// Adds a shard's result to `whole`. The shards agree on the market, and each covers its own codes.
void MergeShard(ClearingResult shard, std::optional<ClearingResult>& whole) {
  if (!whole) {
    whole = std::move(shard);
    return;
  }
  MarketResult& market = whole->market;
  market.repeated = market.repeated && shard.market.repeated;
  AppendNew(shard.market.warnings, market.warnings);
  std::ranges::move(shard.statements, std::back_inserter(whole->statements));
  SortByAccount(whole->statements);
  if (!shard.market.plan) return;
  if (!market.plan) market.plan = MarketPlan{shard.market.plan->moves};
  AppendNew(shard.market.plan->faults, market.plan->faults);
  std::ranges::move(shard.market.plan->calls, std::back_inserter(market.plan->calls));
  std::ranges::stable_sort(market.plan->calls, {}, &MarketPlan::Call::account);
}

// A release that has no dry run refuses the request's unknown field, and has no other way to tell.
bool KnowsNoDryRun(const absl::Status& status) {
  return absl::IsInvalidArgument(status) && MessageOf(status).starts_with("MarketPage: has field");
}

// A fault on one shard, such as a fixing that only its codes need, would otherwise leave the shards
// before it on the new market.
absl::Status TryOnEveryShard(Router& router, SendChange send, MarketChange change,
                             const MarketBundle& bundle) {
  change.dry_run = true;
  return router.Retry([&] {
    PLIMSOLL_ASSIGN(const ClusterMap map, router.Locate());
    if (map.shards.size() == 1) return absl::OkStatus();
    std::vector<std::string> faults;
    std::vector<std::string> older;
    for (const Router::Shard& shard : map.shards) {
      const absl::Status status = router.OnPrimary(shard, [&](ServerChannel& channel) {
        PLIMSOLL_ASSIGN(const ClearingResult tried, send(channel, change, bundle, std::nullopt));
        if (tried.market.plan) AppendNew(tried.market.plan->faults, faults);
        return absl::OkStatus();
      });
      if (!KnowsNoDryRun(status)) PLIMSOLL_TRY(status);
      if (!status.ok()) older.push_back(shard.name);
    }
    // The two releases would come to different prices.
    if (!older.empty() && older.size() < map.shards.size())
      faults.push_back(fmt::format(
          "shard {} runs an earlier release than the rest; upgrade it first", older.front()));
    return faults.empty()
               ? absl::OkStatus()
               : absl::FailedPreconditionError(fmt::format("{}", fmt::join(faults, "\n")));
  });
}

absl::StatusOr<ClearingResult> ChangeEverywhere(Router& router, bool clears,
                                                const MarketChange& change,
                                                const std::filesystem::path& market_file) {
  PLIMSOLL_ASSIGN(const MarketBundle bundle, Pack(market_file));
  const SendChange send = clears ? &ClearOn : &UpdateOn;
  std::optional<ClearingResult> whole;
  const auto send_to = [&](ServerChannel& channel, Follows follows) -> absl::StatusOr<bool> {
    PLIMSOLL_ASSIGN(ClearingResult shard, send(channel, change, bundle, follows));
    const bool repeated = shard.market.repeated;
    MergeShard(std::move(shard), whole);
    return repeated;
  };
  const auto begin = [&] { whole.reset(); };
  if (change.dry_run) {
    PLIMSOLL_TRY(router.ToAll(
        begin, [&](ServerChannel& channel) { return send_to(channel, std::nullopt).status(); }));
    return std::move(whole).value_or(ClearingResult());
  }
  if (clears || change.reset_values || !market_file.empty())
    PLIMSOLL_TRY(TryOnEveryShard(router, send, change, bundle));
  PLIMSOLL_ASSIGN(const bool repeated, router.ChangeMarket(change.id, begin, send_to));
  ClearingResult result = std::move(whole).value_or(ClearingResult());
  result.market.repeated = repeated;
  return result;
}

}  // namespace

absl::StatusOr<MarketResult> Client::UpdateMarket(const MarketChange& change,
                                                  const std::filesystem::path& market_file) const {
  PLIMSOLL_ASSIGN(ClearingResult result,
                  ChangeEverywhere(*router_, /*clears=*/false, change, market_file));
  return std::move(result.market);
}

absl::StatusOr<ClearingResult> Client::RunClearing(const MarketChange& change,
                                                   const std::filesystem::path& market_file) const {
  return ChangeEverywhere(*router_, /*clears=*/true, change, market_file);
}

absl::StatusOr<WideningResult> Client::WidenLimit(const Widening& widening) const {
  return MoveBoundEverywhere<WideningResult>(*router_, &Operator::WidenLimit,
                                             Encode<v1::WidenLimitRequest>(widening));
}

absl::StatusOr<ShiftResult> Client::ShiftBounds(const BoundShift& shift) const {
  return MoveBoundEverywhere<ShiftResult>(*router_, &Operator::ShiftBounds,
                                          Encode<v1::ShiftBoundsRequest>(shift));
}

}  // namespace plimsoll
