// The calls with which the operator follows a call, ends a default or puts a mistake right.

#include "plimsoll/clients/cpp/calls.h"
#include "plimsoll/engine/book/book_view.h"

namespace plimsoll {
namespace {

template <typename Request, typename Response, typename Command>
absl::StatusOr<TransferResult> HandOverThrough(
    Router& router, ServerChannel::Method<Operator, Request, Response> method,
    const Command& command) {
  HandoverAnswer answer;
  // The server may have to move a code first, which can take longer than an ordinary call.
  PLIMSOLL_TRY(router.ToHome(command.account, [&](ServerChannel& channel) {
    PLIMSOLL_ASSIGN(const Response response,
                    channel.Call(method, Encode<Request>(command), channel.Bulk()));
    return wire::Read(response, answer);
  }));
  if (answer.holdings.empty()) return std::move(answer.result);

  PLIMSOLL_ASSIGN(
      TransferResult whole,
      SendHome<TransferResult>(router, &Cluster::TryReceipt,
                               ReceiptTrial{command.to, answer.holdings, command.force}));
  whole.sender = std::move(answer.result.sender);
  whole.trades = answer.result.trades;
  whole.positions = answer.result.positions;
  whole.cancelled_orders = answer.result.cancelled_orders;
  whole.posted = std::move(answer.result.posted);
  return whole;
}

}  // namespace

absl::StatusOr<std::vector<CallRecord>> Client::ListCalls(const CallQuery& query) const {
  std::vector<CallRecord> calls;
  PLIMSOLL_TRY(ToHomeOrAll(
      *router_, query.account, [&] { calls.clear(); },
      [&](ServerChannel& channel) {
        return channel.ReadPages(&Member::ListCalls, Encode<v1::ListCallsRequest>(query),
                                 [&](const v1::ListCallsResponse& page) {
                                   return wire::AppendAll(page.calls(), calls);
                                 });
      }));
  SortByTime(calls);
  return calls;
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
