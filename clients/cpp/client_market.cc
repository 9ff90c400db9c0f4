// The calls that change the market, which every shard must take.

#include "plimsoll/clients/cpp/calls.h"
#include "plimsoll/server/wire/clearing.h"

namespace plimsoll {
namespace {

using Follows = std::optional<uint64_t>;

absl::StatusOr<MarketBundle> Pack(const std::filesystem::path& market_file) {
  return market_file.empty() ? MarketBundle() : PackMarket(market_file);
}

template <typename Request, typename Stream>
void SendMarket(const MarketChange& change, const MarketBundle& bundle, Stream& stream) {
  wire::SendMarket(change, bundle, [&](v1::MarketPage& page) {
    Request request;
    request.mutable_page()->Swap(&page);
    return stream.Write(request);
  });
  stream.WritesDone();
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

}  // namespace

absl::StatusOr<MarketResult> Client::UpdateMarket(const MarketChange& change,
                                                  const std::filesystem::path& market_file) const {
  PLIMSOLL_ASSIGN(const MarketBundle bundle, Pack(market_file));
  MarketResult result;
  PLIMSOLL_ASSIGN(const bool repeated,
                  router_->ChangeMarket(
                      change.id, [] {},
                      [&](ServerChannel& channel, Follows follows) -> absl::StatusOr<bool> {
                        grpc::ClientContext context;
                        channel.Prepare(context, channel.Bulk(follows));
                        v1::UpdateMarketResponse response;
                        const auto stream =
                            channel.stub<Operator>().UpdateMarket(&context, &response);
                        SendMarket<v1::UpdateMarketRequest>(change, bundle, *stream);
                        PLIMSOLL_TRY(channel.FromGrpc(stream->Finish()));
                        result = {};
                        PLIMSOLL_TRY(wire::Read(response.market(), result));
                        return result.repeated;
                      }));
  result.repeated = repeated;
  return result;
}

absl::StatusOr<ClearingResult> Client::RunClearing(const MarketChange& change,
                                                   const std::filesystem::path& market_file) const {
  PLIMSOLL_ASSIGN(const MarketBundle bundle, Pack(market_file));
  ClearingResult result;
  PLIMSOLL_ASSIGN(const bool repeated,
                  router_->ChangeMarket(
                      change.id, [&] { result.statements.clear(); },
                      [&](ServerChannel& channel, Follows follows) -> absl::StatusOr<bool> {
                        result.market = {};
                        PLIMSOLL_TRY(channel.ReadStream<v1::RunClearingResponse>(
                            channel.Bulk(follows),
                            [&](grpc::ClientContext* context) {
                              auto stream = channel.stub<Operator>().RunClearing(context);
                              SendMarket<v1::RunClearingRequest>(change, bundle, *stream);
                              return stream;
                            },
                            [&](const v1::RunClearingResponse& part) {
                              return part.has_market()
                                         ? wire::Read(part.market(), result.market)
                                         : wire::Append(part.statement(), result.statements);
                            }));
                        return result.market.repeated;
                      }));
  result.market.repeated = repeated;
  std::ranges::stable_sort(result.statements, {}, [](const Statement& one) -> const AccountId& {
    return one.limit.account;
  });
  return result;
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
