// The handlers of transfers and close-outs, whose receiver may be on another shard.

#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/server/api/commands/handlers.h"
#include "plimsoll/server/journal/stored_form.h"

namespace plimsoll::handlers {
namespace {

constexpr size_t kLargestHoldings = size_t{3} << 20U;  // So they fit in a gRPC message.

// Two logs cannot commit one step together. So the sender's code first moves to the receiver's
// shard, which no fault can leave half done, and the handover is then one record there.
template <typename Command>
absl::StatusOr<HandoverAnswer> HandOverAnywhere(
    const CallContext& call, const Command& command,
    absl::StatusOr<TransferResult> (Book::*hand_over)(const Command&)) {
  Book& book = call.backend.book;
  const BookView view(book);
  Membership* const membership = call.backend.membership;
  ClusterMap map;
  std::optional<Elsewhere> receiver;
  if (membership != nullptr && !command.to.empty() && !view.FindCodeOf(command.to)) {
    map = membership->Locate({&command.to, 1}, call.caller);  // This brings the map up to date.
    receiver = view.FindElsewhere(command.to);
  }
  if (!receiver) {
    PLIMSOLL_ASSIGN(TransferResult result, (book.*hand_over)(command));
    return HandoverAnswer{std::move(result)};
  }

  PLIMSOLL_ASSIGN(TrialOfSending trial, TrySending(book, command));
  if (trial.result.repeated) return HandoverAnswer{std::move(trial.result)};
  PLIMSOLL_TRY(CheckLevelOfReceiver(command.to, receiver->code, trial.moved));
  const std::string& shard = map.shards[map.homes.front().shard].name;
  if (command.dry_run) {
    std::string holdings = EncodeHoldings(trial.moved);
    if (holdings.size() <= kLargestHoldings)
      return HandoverAnswer{std::move(trial.result), std::move(holdings)};
    return absl::OutOfRangeError(fmt::format(
        "dry_run: the holdings are too many to try on shard {}; move the code there first", shard));
  }
  PLIMSOLL_ASSIGN(const CodeView code, view.RequireCodeOf(command.account));
  const absl::Status moved = membership->MoveCode(code.id(), shard).status();
  if (MessageOf(moved).ends_with(kLostOnTheWay)) return absl::UnavailableError(moved.message());
  PLIMSOLL_TRY(moved);
  return absl::UnavailableError(
      fmt::format("account: {} has moved to the receiver's shard, {}; send it again there",
                  Quote(code.id().text()), shard));
}

}  // namespace

absl::StatusOr<HandoverAnswer> TransferHoldings(const CallContext& call, const Transfer& transfer) {
  return HandOverAnywhere(call, transfer, &Book::TransferHoldings);
}

absl::StatusOr<HandoverAnswer> CloseOutPositions(const CallContext& call,
                                                 const CloseOut& close_out) {
  return HandOverAnywhere(call, close_out, &Book::CloseOutPositions);
}

absl::StatusOr<TransferResult> TryReceipt(const CallContext& call, const ReceiptTrial& trial) {
  const absl::StatusOr<MovedHoldings> moved = DecodeHoldings(trial.holdings);
  if (!moved.ok())
    return BadInput("holdings: are not from a dry run: {}", MessageOf(moved.status()));
  return TryReceiving(call.backend.book, trial.account, *moved, trial.force);
}

}  // namespace plimsoll::handlers
