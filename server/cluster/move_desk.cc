#include "plimsoll/server/cluster/move_desk.h"

#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/server/cluster/files.h"

namespace plimsoll {
namespace {

constexpr std::chrono::seconds kPatienceOfStep{2};
constexpr std::chrono::seconds kWaitForVerdict{30};

}  // namespace

std::optional<std::string> MoveDesk::RefusalOf(const std::string& move) const {
  return directory_.With([&](const ShardMap& map) {
    const std::string* refusal = map.RefusalOf(move);
    return refusal != nullptr ? std::optional(*refusal) : std::nullopt;
  });
}

absl::StatusOr<bool> MoveDesk::Move(const AccountId& code, const std::string& shard,
                                    const Membership& server) {
  const BookView table(book_);
  directory_.Glance();
  PLIMSOLL_TRY(directory_.With([&](const ShardMap& map) {
    const ShardMap::Shard* to = map.Find(shard);
    return to != nullptr && to->epoch > 0 ? absl::OkStatus()
                                          : BadInput("shard: no shard {} has begun", Quote(shard));
  }));
  const std::shared_ptr<const MoveLog> moves = table.moves();
  const auto under_way = moves->leaving.find(code);
  std::string id = fmt::format("{:016x}", DrawId());
  if (under_way != moves->leaving.end() && under_way->second->to == shard) {
    id = under_way->second->id;
  } else {
    PLIMSOLL_TRY(table.RequireCode(code).status());
    if (shard == options_.shard) return false;
    PLIMSOLL_TRY(Depart(book_, {code, id, shard}));
  }
  for (const auto end = SteadyClock::now() + kWaitForVerdict; SteadyClock::now() < end;
       std::this_thread::sleep_for(std::chrono::milliseconds(5))) {
    PLIMSOLL_TRY(server.CheckServing());
    const std::optional<std::string> refusal = RefusalOf(id);
    if (!refusal || table.moves()->leaving.contains(code)) continue;
    if (refusal->empty()) return true;
    return absl::FailedPreconditionError(
        fmt::format("shard: {} refuses the code, which stays where it was: {}", shard, *refusal));
  }
  return absl::UnavailableError(fmt::format(
      "shard {} has not answered; the move goes on by itself, and the code waits", shard));
}

absl::Status MoveDesk::Step() {
  const std::shared_ptr<const MoveLog> moves = BookView(book_).moves();
  std::vector<map_event::Offer> offers =
      directory_.With([](const ShardMap& map) { return map.offers(); });
  for (const auto& [code, transfer] : moves->leaving) {
    if (std::ranges::count(offers, transfer->id, &map_event::Offer::id) == 0)
      PLIMSOLL_TRY(Send(code, *transfer));
  }
  // The book remembers only its last verdict, so the map must have that before there is another.
  std::erase_if(offers, [&](const map_event::Offer& offer) { return offer.to != options_.shard; });
  std::ranges::stable_partition(
      offers, [&](const map_event::Offer& offer) { return offer.id == moves->last_id; });
  for (const map_event::Offer& offer : offers) PLIMSOLL_TRY(Judge(offer));
  return absl::OkStatus();
}

absl::Status MoveDesk::Send(const AccountId& code, const CodeTransfer& transfer) {
  if (const std::optional<std::string> refusal = RefusalOf(transfer.id))
    return ReleaseCode(book_, {code, !refusal->empty()});
  PLIMSOLL_TRY(store_.Settle());
  const FileMark snapshot =
      directory_.ShardNamed(options_.shard).snapshot.value_or(map_event::Snapshot()).file;
  PLIMSOLL_ASSIGN(const FileMark file, PutFile(files_, GenerationOf(snapshot.first),
                                               EncodeCodeTransfer(transfer), kPatienceOfStep));
  return directory_.Add(map_event::Offer{transfer.id, code, options_.shard, transfer.to, file},
                        kPatienceOfStep);
}

absl::Status MoveDesk::TakeOrRefuse(const map_event::Offer& offer) {
  PLIMSOLL_ASSIGN(const auto files, ConnectToFiles(options_.nats, offer.from));
  const absl::StatusOr<std::string> bytes = GetFile(*files, offer.transfer, kPatienceOfStep);
  if (!bytes.ok()) {
    PLIMSOLL_ASSIGN(const Stream::Extent held,
                    files->Inspect(GenerationOf(offer.transfer.first), {}));
    if (held.first <= offer.transfer.first && !absl::IsDataLoss(bytes.status()))
      return bytes.status();
    // The source still has the code, and takes it back on a refusal.
    return FollowMove(book_,
                      Arrival{offer.id, nullptr, "NATS has lost it on the way; move it again"});
  }
  PLIMSOLL_ASSIGN(CodeTransfer transfer, DecodeCodeTransfer(*bytes));
  return Receive(book_, std::make_shared<CodeTransfer>(std::move(transfer)));
}

absl::Status MoveDesk::Judge(const map_event::Offer& offer) {
  const BookView table(book_);
  if (table.moves()->last_id != offer.id) PLIMSOLL_TRY(TakeOrRefuse(offer));
  PLIMSOLL_TRY(store_.Settle());
  return directory_.Add(map_event::Verdict{offer.id, table.moves()->last_refusal}, kPatienceOfStep);
}

}  // namespace plimsoll
