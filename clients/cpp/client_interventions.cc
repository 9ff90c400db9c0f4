// The calls with which the operator follows a call, ends a default or puts a mistake right.

#include "plimsoll/clients/cpp/calls.h"
#include "plimsoll/engine/book/book_view.h"

namespace plimsoll {
namespace {

// Makes one try at a transfer or a close-out, with the two accounts' shards as the map has them.
template <typename Request, typename Response, typename Command>
absl::StatusOr<TransferResult> SendHandover(
    Router& router, const ClusterMap& map,
    ServerChannel::Method<Operator, Request, Response> method, const Command& command) {
  HandoverAnswer answer;
  // The server may have to move a code first, which can take longer than an ordinary call.
  PLIMSOLL_TRY(router.OnPrimary(map.shards[map.homes.front().shard], [&](ServerChannel& channel) {
    PLIMSOLL_ASSIGN(const Response response,
                    channel.Call(method, Encode<Request>(command), channel.Bulk()));
    return wire::Read(response, answer);
  }));
  if (answer.holdings.empty()) return std::move(answer.result);

  TransferResult& whole = answer.result;
  const auto trial =
      Encode<v1::TryReceiptRequest>(ReceiptTrial{command.to, answer.holdings, command.force});
  PLIMSOLL_TRY(router.OnPrimary(map.shards[map.homes.back().shard], [&](ServerChannel& channel) {
    PLIMSOLL_ASSIGN(TransferResult received, Decode<TransferResult>(channel.Call(
                                                 &Cluster::TryReceipt, trial, channel.Bulk())));
    whole.accepted = received.accepted;
    whole.reason = received.reason;
    whole.forced = received.forced;
    whole.receiver = std::move(received.receiver);
    whole.renamed = std::move(received.renamed);
    return absl::OkStatus();
  }));
  return std::move(whole);
}

template <typename Request, typename Response, typename Command>
absl::StatusOr<TransferResult> HandOverThrough(
    Router& router, ServerChannel::Method<Operator, Request, Response> method,
    const Command& command) {
  absl::StatusOr<TransferResult> result;
  PLIMSOLL_TRY(router.Retry([&] {
    PLIMSOLL_ASSIGN(const ClusterMap map, router.Locate(std::array{command.account, command.to}));
    // Across shards a dry run goes first, so that an error or a refusal moves no code.
    if (!command.dry_run && map.homes.back().open &&
        map.homes.front().shard != map.homes.back().shard) {
      Command dry_run = command;
      dry_run.dry_run = true;
      result = SendHandover(router, map, method, dry_run);
      const bool too_many_to_try = absl::IsOutOfRange(result.status());
      if (!too_many_to_try && (!result.ok() || result->repeated || !result->accepted))
        return result.status();
    }
    result = SendHandover(router, map, method, command);
    return result.status();
  }));
  return result;
}

}  // namespace

absl::StatusOr<std::vector<CallRecord>> ListCallsThrough(Router& router, const CallQuery& query) {
  std::vector<CallRecord> calls;
  PLIMSOLL_TRY(ToHomeOrAll(
      router, query.account, [&] { calls.clear(); },
      [&](ServerChannel& channel) {
        return channel.ReadPages(&Member::ListCalls, Encode<v1::ListCallsRequest>(query),
                                 [&](const v1::ListCallsResponse& page) {
                                   return wire::AppendAll(page.calls(), calls);
                                 });
      }));
  SortByTime(calls);
  return calls;
}

absl::StatusOr<std::vector<CallRecord>> Client::ListCalls(const CallQuery& query) const {
  return ListCallsThrough(*router_, query);
}

absl::StatusOr<PostingResult> Client::AdjustBalances(const Adjustment& adjustment) const {
  return SendHome<PostingResult>(*router_, &Operator::AdjustBalances, adjustment);
}

absl::StatusOr<PostingResult> Client::CorrectTrade(const Correction& correction) const {
  return SendHome<PostingResult>(*router_, &Operator::CorrectTrade, correction);
}

absl::StatusOr<TransferResult> Client::TransferHoldings(const Transfer& transfer) const {
  return HandOverThrough(*router_, &Operator::TransferHoldings, transfer);
}

absl::StatusOr<TransferResult> Client::CloseOutPositions(const CloseOut& close_out) const {
  return HandOverThrough(*router_, &Operator::CloseOutPositions, close_out);
}

absl::StatusOr<bool> Client::CloseAccount(const AccountClosure& closure) const {
  PLIMSOLL_ASSIGN(const auto response, CallHome(*router_, &Operator::CloseAccount,
                                                Encode<v1::CloseAccountRequest>(closure)));
  return !response.repeated();
}

}  // namespace plimsoll
