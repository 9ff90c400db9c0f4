#include "plimsoll/server/cluster/code_mover.h"

#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/server/cluster/files.h"

namespace plimsoll {
namespace {

constexpr std::chrono::seconds kMoveStepTimeout{2};
constexpr std::chrono::seconds kMoveTimeout{30};

}  // namespace

std::optional<std::string> CodeMover::RefusalOf(const std::string& move) const {
  return directory_.With([&](const ShardMap& map) {
    const std::string* refusal = map.RefusalOf(move);
    return refusal != nullptr ? std::optional(*refusal) : std::nullopt;
  });
}

absl::StatusOr<bool> CodeMover::Move(const AccountId& code, const std::string& shard,
                                     const Membership& server) {
  const BookView view(book_);
  directory_.ReadAvailable();
  PLIMSOLL_TRY(directory_.With([&](const ShardMap& map) {
    const ShardMap::Shard* to = map.Find(shard);
    return to != nullptr && to->epoch > 0 ? absl::OkStatus()
                                          : BadInput("shard: no shard {} has begun", Quote(shard));
  }));
  const std::shared_ptr<const MoveLog> moves = view.moves();
  const auto under_way = moves->leaving.find(code);
  std::string id = fmt::format("{:016x}", DrawId());
  if (under_way != moves->leaving.end() && under_way->second->to == shard) {
    id = under_way->second->id;
  } else {
    PLIMSOLL_TRY(view.CheckIsCodeEvenIfClosed(code));
    if (shard == options_.shard) return false;
    PLIMSOLL_TRY(Depart(book_, {code, id, shard}));
  }
  for (const auto end = SteadyClock::now() + kMoveTimeout; SteadyClock::now() < end;
       std::this_thread::sleep_for(std::chrono::milliseconds(5))) {
    PLIMSOLL_TRY(server.CheckServing());
    const std::optional<std::string> refusal = RefusalOf(id);
    if (!refusal || view.moves()->leaving.contains(code)) continue;
    if (refusal->empty()) return true;
    return absl::FailedPreconditionError(
        fmt::format("shard: {} refuses the code, which stays where it was: {}", shard, *refusal));
  }
  return absl::UnavailableError(fmt::format(
      "shard {} has not answered; the move goes on by itself, and the code waits", shard));
}

absl::Status CodeMover::Step() {
  const std::shared_ptr<const MoveLog> moves = BookView(book_).moves();
  std::vector<map_event::Offer> offers =
      directory_.With([](const ShardMap& map) { return map.offers(); });
  for (const auto& [code, transfer] : moves->leaving) {
    if (std::ranges::count(offers, transfer->id, &map_event::Offer::id) == 0)
      PLIMSOLL_TRY(OfferOrRelease(code, *transfer));
  }
  // The book remembers the outcome of only the last offer. So that offer goes first, and its
  // outcome reaches the map before another replaces it.
  std::erase_if(offers, [&](const map_event::Offer& offer) { return offer.to != options_.shard; });
  std::ranges::stable_partition(
      offers, [&](const map_event::Offer& offer) { return offer.id == moves->last_id; });
  for (const map_event::Offer& offer : offers) PLIMSOLL_TRY(AnswerOffer(offer));
  return absl::OkStatus();
}

absl::Status CodeMover::OfferOrRelease(const AccountId& code, const CodeTransfer& transfer) {
  if (const std::optional<std::string> refusal = RefusalOf(transfer.id))
    return ReleaseCode(book_, {code, !refusal->empty()});
  PLIMSOLL_TRY(store_.AwaitDurable());
  const FileMark snapshot =
      directory_.SnapshotOf(options_.shard).value_or(map_event::Snapshot()).file;
  PLIMSOLL_ASSIGN(const FileMark file, PutFile(files_, GenerationOf(snapshot.first),
                                               EncodeCodeTransfer(transfer), kMoveStepTimeout));
  return directory_.Add(map_event::Offer{transfer.id, code, options_.shard, transfer.to, file},
                        kMoveStepTimeout);
}

absl::Status CodeMover::TakeOrRefuse(const map_event::Offer& offer) {
  PLIMSOLL_ASSIGN(const auto files, ConnectToFiles(options_.nats, offer.from));
  const absl::StatusOr<std::string> bytes = GetFile(*files, offer.transfer, kMoveStepTimeout);
  if (!bytes.ok()) {
    PLIMSOLL_ASSIGN(const Stream::Extent held,
                    files->Inspect(GenerationOf(offer.transfer.first), {}));
    const bool is_held = held.first <= offer.transfer.first && offer.transfer.last <= held.last;
    if (is_held && !absl::IsDataLoss(bytes.status())) return bytes.status();
    // The source still has the code, and takes it back on a refusal.
    return Follow(book_, {.move = Arrival{offer.id, nullptr, kLostOnTheWay}});
  }
  PLIMSOLL_ASSIGN(CodeTransfer transfer, DecodeCodeTransfer(*bytes));
  return Receive(book_, std::make_shared<CodeTransfer>(std::move(transfer)));
}

absl::Status CodeMover::AnswerOffer(const map_event::Offer& offer) {
  const BookView view(book_);
  if (view.moves()->last_id != offer.id) PLIMSOLL_TRY(TakeOrRefuse(offer));
  PLIMSOLL_TRY(store_.AwaitDurable());
  return directory_.Add(map_event::MoveOutcome{offer.id, view.moves()->last_refusal},
                        kMoveStepTimeout);
}

}  // namespace plimsoll
