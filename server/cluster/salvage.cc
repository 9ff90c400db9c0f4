#include "plimsoll/server/cluster/salvage.h"

#include <list>

#include "plimsoll/engine/input/text_file.h"
#include "plimsoll/server/cluster/joining.h"
#include "plimsoll/server/journal/recovery.h"

namespace plimsoll {
namespace {

struct OpenFolder {
  std::string label() const { return Label(lock.path()); }
  uint64_t epoch() const { return std::max(place.cursor.epoch, unconfirmed.epoch); }

  DataFolder lock;
  Database database;
  FolderPlace place;
  Unconfirmed unconfirmed;
  uint64_t last = 0;
};

absl::Status ReadPlace(const GivenFolder& given, OpenFolder& folder) {
  DatabaseView view = folder.database.View();
  PLIMSOLL_ASSIGN(folder.last, LastSequence(view));
  PLIMSOLL_ASSIGN(const std::optional<std::string> unconfirmed, view.Find(kUnconfirmedKey));
  if (unconfirmed) {
    PLIMSOLL_ASSIGN(folder.unconfirmed, DecodeMessage<Unconfirmed>(*unconfirmed));
  }
  PLIMSOLL_ASSIGN(const std::optional<std::string> place, view.Find(kPlaceKey));
  if (!place) {
    if (given.shard.empty())
      return BadInput(
          "is of no shard; if it was restored from a backup, give it as --restored SHARD=DIR");
    folder.place.shard = given.shard;
    return CheckShardName(given.shard);
  }
  PLIMSOLL_ASSIGN(folder.place, DecodeMessage<FolderPlace>(*place));
  if (given.shard.empty() || given.shard == folder.place.shard) return absl::OkStatus();
  return BadInput("is of shard {}, and not of {}", folder.place.shard, Quote(given.shard));
}

absl::StatusOr<OpenFolder> OpenGiven(const GivenFolder& given) {
  PLIMSOLL_ASSIGN(DataFolder lock, DataFolder::Lock(given.path, /*may_be_new=*/false));
  absl::StatusOr<Examined> examined = Examine(lock, ThisBoot());
  if (absl::IsDataLoss(examined.status()))
    return absl::DataLossError(
        fmt::format("{}: is damaged: {}. Leave it out if its shard has another folder",
                    Label(given.path), MessageOf(examined.status())));
  PLIMSOLL_TRY(At(Label(given.path), examined.status()));
  OpenFolder folder{std::move(lock), std::move(examined->database)};
  PLIMSOLL_TRY(At(folder.label(), ReadPlace(given, folder)));
  return folder;
}

// A record has its time to the microsecond, so two histories that have parted differ in every one.
absl::Status CheckAgree(const OpenFolder& best, const OpenFolder& other) {
  const std::string key = RecordKey(other.last);
  PLIMSOLL_ASSIGN(const std::optional<std::string> ours, best.database.View().Find(key));
  PLIMSOLL_ASSIGN(const std::optional<std::string> theirs, other.database.View().Find(key));
  if (!ours || !theirs || *ours == *theirs) return absl::OkStatus();
  return BadInput(
      "{} and {} have different records {} of shard {}, so each holds changes that the other "
      "lacks. "
      "Compare them with `plimsoll audit --data`, leave one out, and have its changes sent again",
      best.label(), other.label(), other.last, best.place.shard);
}

void Note(const JournalRecord& record, MoveTrail& trail) {
  trail.last_record = record.time;
  if (!record.change.move) return;
  const MoveFact& move = *record.change.move;
  if (const auto* departure = std::get_if<Departure>(&move))
    trail.exits[departure->code] = {*departure, record.time};
  if (const auto* release = std::get_if<Release>(&move); release != nullptr && release->returns)
    trail.exits.erase(release->code);
  if (const auto* arrival = std::get_if<Arrival>(&move); arrival != nullptr && arrival->parcel) {
    const AccountId& code = arrival->parcel->codes.begin()->first;
    trail.exits.erase(code);
    trail.accepted_moves.insert(arrival->id);
    trail.arrived_codes.insert(code);
  }
}

// The journal with the records that the last primary had on its disk beside it.
absl::Status ReadBook(const OpenFolder& best, const Unconfirmed& beside, SalvagedShard& shard) {
  std::map<AccountId, std::shared_ptr<const Parcel>> released;
  const auto keep_released = [&](const BookState& state, const BookChange& change) {
    const auto* release = change.move ? std::get_if<Release>(&*change.move) : nullptr;
    if (release != nullptr && state.moves.leaving.contains(release->code))
      released[release->code] = state.moves.leaving.at(release->code);
  };
  DatabaseView view = best.database.View();
  PLIMSOLL_ASSIGN(Replayed replayed, Replay(view, {}, keep_released));
  shard.state = std::move(replayed.state);
  shard.sequence = replayed.sequence;
  PLIMSOLL_TRY(
      view.Scan(kRecordPrefix, kRecordPrefix,
                [&](std::string_view /*key*/, std::string_view bytes) -> absl::StatusOr<bool> {
                  PLIMSOLL_ASSIGN(const JournalRecord record, DecodeRecord(bytes));
                  Note(record, shard.trail);
                  return true;
                }));
  while (shard.sequence + 1 >= beside.first &&
         shard.sequence + 1 < beside.first + beside.records.size()) {
    PLIMSOLL_ASSIGN(const JournalRecord record,
                    DecodeRecord(beside.records[++shard.sequence - beside.first]));
    keep_released(shard.state, record.change);
    PLIMSOLL_TRY(shard.state.Apply(record.change));
    Note(record, shard.trail);
  }
  for (auto& [code, exit] : shard.trail.exits) exit.parcel = released[code];
  if (shard.state.moves.last_refusal.empty())
    shard.trail.accepted_moves.insert(shard.state.moves.last_id);
  return absl::OkStatus();
}

absl::StatusOr<SalvagedShard> SalvageShard(const std::list<OpenFolder>& folders) {
  const OpenFolder& best = *std::ranges::max_element(folders, {}, &OpenFolder::last);
  SalvagedShard shard{best.place.shard, best.lock.path(), best.place.book};
  for (const OpenFolder& folder : folders) {
    if (shard.book != 0 && folder.place.book != 0 && folder.place.book != shard.book)
      return BadInput("{} and {} are of two clusters that each have a shard {}; leave one out",
                      best.label(), folder.label(), shard.name);
    PLIMSOLL_TRY(CheckAgree(best, folder));
    shard.book = std::max(shard.book, folder.place.book);
    shard.epoch = std::max(shard.epoch, folder.epoch());
  }
  // What an earlier primary had in flight became void when another took over.
  const auto last_primary = std::ranges::find(
      folders, shard.epoch, [](const OpenFolder& folder) { return folder.unconfirmed.epoch; });
  const Unconfirmed none;
  PLIMSOLL_TRY(
      At(best.label(),
         ReadBook(best, last_primary != folders.end() ? last_primary->unconfirmed : none, shard)));
  return shard;
}

}  // namespace

absl::StatusOr<std::vector<SalvagedShard>> Salvage(std::span<const GivenFolder> folders) {
  std::vector<std::list<OpenFolder>> by_shard;
  std::set<std::filesystem::path> seen;
  for (const GivenFolder& given : folders) {
    std::error_code missing;
    const std::filesystem::path path = std::filesystem::canonical(given.path, missing);
    if (!missing && !seen.insert(path).second) continue;
    PLIMSOLL_ASSIGN(OpenFolder folder, OpenGiven(given));
    const auto own = std::ranges::find(by_shard, folder.place.shard,
                                       [](const auto& some) { return some.front().place.shard; });
    (own != by_shard.end() ? *own : by_shard.emplace_back()).push_back(std::move(folder));
  }
  std::vector<SalvagedShard> shards;
  for (const std::list<OpenFolder>& some : by_shard) {
    PLIMSOLL_ASSIGN(SalvagedShard shard, SalvageShard(some));
    shards.push_back(std::move(shard));
  }
  return shards;
}

}  // namespace plimsoll
