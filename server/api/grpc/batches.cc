#include "plimsoll/server/api/grpc/batches.h"

#include "plimsoll/server/api/commands/connection_session.h"
#include "plimsoll/server/api/grpc/answer.h"

namespace plimsoll {
namespace {

constexpr int kLargestBatch = 1'000;
constexpr size_t kArenaBytes = 4'096;

// Returns whether the answer must wait for the journal.
template <const auto& kRow, typename Request, typename Response>
absl::StatusOr<bool> Execute(const CallContext& call, const Request& request, Response* response) {
  PLIMSOLL_TRY(call.caller.CheckRole(kRow.roles));
  const ResultOf<kRow> result = ReadAndRun<kRow>(call, request);
  if (!result.ok()) return result.status();
  WriteResult(*result, *response);
  return kRow.wait == JournalWait::kYes;
}

absl::StatusOr<bool> PlaceIn(const ConnectionSession& session, const CallContext& call,
                             const v1::PlaceOrderRequest& request,
                             v1::PlaceOrderResponse* response) {
  PLIMSOLL_TRY(call.caller.CheckRole(commands::kPlaceOrder.roles));
  Order order;
  PLIMSOLL_TRY(wire::Read(request, order));
  PLIMSOLL_TRY(session.Adopt(order));
  PLIMSOLL_ASSIGN(const Decision decision,
                  Run<commands::kPlaceOrder>(
                      call, order, request.decision_only() ? Figures::kDecision : Figures::kAll));
  WriteResult(decision, *response);
  return true;
}

absl::StatusOr<bool> Execute(const CallContext& call, const v1::Command& command,
                             const ConnectionSession& session, v1::Outcome& out) {
  switch (command.kind_case()) {
    case v1::Command::kCheckOrder:
      return Execute<commands::kCheckOrder>(call, command.check_order(), out.mutable_check_order());
    case v1::Command::kPlaceOrder:
      return PlaceIn(session, call, command.place_order(), out.mutable_place_order());
    case v1::Command::kAmendOrder:
      return Execute<commands::kAmendOrder>(call, command.amend_order(), out.mutable_amend_order());
    case v1::Command::kCancelOrder:
      return Execute<commands::kCancelOrder>(call, command.cancel_order(),
                                             out.mutable_cancel_order());
    case v1::Command::kFillOrder:
      return Execute<commands::kFillOrder>(call, command.fill_order(), out.mutable_fill_order());
    case v1::Command::kBookTrade:
      return Execute<commands::kBookTrade>(call, command.book_trade(), out.mutable_book_trade());
    case v1::Command::kCancelTrade:
      return Execute<commands::kCancelTrade>(call, command.cancel_trade(),
                                             out.mutable_cancel_trade());
    case v1::Command::kTerminateTrade:
      return Execute<commands::kTerminateTrade>(call, command.terminate_trade(),
                                                out.mutable_terminate_trade());
    default:
      return BadInput("command: is empty, or of a kind that this server does not know");
  }
}

// Puts an error into the outcome. Returns whether the outcome must wait for the journal.
bool Conclude(const absl::StatusOr<bool>& executed, v1::Outcome& outcome) {
  if (executed.ok()) return *executed;
  outcome.mutable_error()->set_code(executed.status().raw_code());
  outcome.mutable_error()->set_message(std::string(MessageOf(executed.status())));
  return false;
}

absl::StatusOr<bool> ExecuteNext(const CallContext& call, const v1::ExecuteStreamRequest& request,
                                 ConnectionSession& session, v1::Outcome& out) {
  PLIMSOLL_TRY(call.caller.Spend(1));
  if (!request.has_session()) return Execute(call, request.command(), session, out);
  if (request.has_command()) return BadInput("session: comes in place of a command");
  SessionTerms terms;
  PLIMSOLL_TRY(wire::Read(request.session(), terms));
  PLIMSOLL_TRY(session.Open(terms, call.backend.sessions));
  return false;
}

absl::Status Converse(const GrpcCall& call, CommandStream& stream, ConnectionSession& session) {
  // Each command's messages lie in this one block, so a stream does not go to the heap for them.
  alignas(8) std::array<char, kArenaBytes> block{};
  for (google::protobuf::Arena arena(block.data(), block.size());; arena.Reset()) {
    auto& request = *google::protobuf::Arena::CreateMessage<v1::ExecuteStreamRequest>(&arena);
    auto& response = *google::protobuf::Arena::CreateMessage<v1::ExecuteStreamResponse>(&arena);
    if (!stream.Read(&request)) break;
    PLIMSOLL_TRY(call.Confirm());
    v1::Outcome& outcome = *response.mutable_outcome();
    const absl::StatusOr<bool> executed = ExecuteNext(call, request, session, outcome);
    // A stream whose session was refused must not go on to place orders outside it.
    if (request.has_session()) PLIMSOLL_TRY(executed.status());
    if (Conclude(executed, outcome)) PLIMSOLL_TRY(call.AwaitJournal());
    if (!stream.Write(response)) break;
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status Handle(const GrpcCall& call, const v1::ExecuteBatchRequest& request,
                    v1::ExecuteBatchResponse& response) {
  const int size = request.commands_size();
  if (size > kLargestBatch)
    return BadInput("commands: are {}, and a batch takes at most {}", size, kLargestBatch);
  // Admitting the call has paid for the first command.
  if (size > 1) PLIMSOLL_TRY(call.caller.Spend(static_cast<size_t>(size - 1)));
  const ConnectionSession none;
  bool changed = false;
  for (const v1::Command& command : request.commands()) {
    v1::Outcome& outcome = *response.add_outcomes();
    changed = Conclude(Execute(call, command, none, outcome), outcome) || changed;
  }
  return changed ? call.AwaitJournal() : absl::OkStatus();
}

absl::Status Handle(const GrpcCall& call, CommandStream& requests, CommandStream& /*responses*/) {
  ConnectionSession session;
  absl::Status ended = Converse(call, requests, session);
  session.NoteEnd(ended);
  return ended;
}

}  // namespace plimsoll
