#include "plimsoll/server/cluster/salvage.h"

#include <list>

#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/server/cluster/joining.h"
#include "plimsoll/server/cluster/unconfirmed.h"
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
  PLIMSOLL_ASSIGN(folder.unconfirmed, ReadUnconfirmed(folder.database.View()));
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
  absl::StatusOr<VerifiedDatabase> verified = OpenVerified(lock, ThisBoot());
  if (absl::IsDataLoss(verified.status()))
    return absl::DataLossError(
        fmt::format("{}: is damaged: {}. Leave it out if its shard has another folder",
                    Label(given.path), MessageOf(verified.status())));
  PLIMSOLL_TRY(At(Label(given.path), verified.status()));
  OpenFolder folder{std::move(lock), std::move(verified->database)};
  PLIMSOLL_TRY(At(folder.label(), ReadPlace(given, folder)));
  return folder;
}

// Comparing one record is enough. Each has its time to the microsecond, so two histories that have
// parted differ in every later record.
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

// Gathers the moves from all of a shard's folders. The furthest folder may have begun from a late
// snapshot, and then only another knows of the earlier moves.
class TrailReader {
 public:
  // Notes the moves in one folder's journal, and returns the folder's state.
  absl::StatusOr<Replayed> Read(const OpenFolder& folder) {
    DatabaseView view = folder.database.View();
    PLIMSOLL_TRY(
        view.Scan(kRecordPrefix, kRecordPrefix,
                  [&](std::string_view key, std::string_view bytes) -> absl::StatusOr<bool> {
                    PLIMSOLL_ASSIGN(const JournalRecord record, DecodeRecord(bytes));
                    Note(SequenceOf(key), record);
                    return true;
                  }));
    return Replay(view, {}, std::bind_front(&TrailReader::KeepReleased, this));
  }

  void Note(uint64_t sequence, const JournalRecord& record) {
    trail_.first_record = std::min(trail_.first_record.value_or(record.time), record.time);
    trail_.last_record = std::max(trail_.last_record.value_or(record.time), record.time);
    trail_.is_whole = trail_.is_whole || sequence == 1;
    if (record.change.move) moves_.try_emplace(sequence, *record.change.move, record.time);
  }

  void KeepReleased(const BookState& state, const BookChange& change) {
    const auto* release = change.move ? std::get_if<Release>(&*change.move) : nullptr;
    if (release == nullptr || !state.moves.leaving.contains(release->code)) return;
    const std::shared_ptr<const CodeTransfer>& transfer = state.moves.leaving.at(release->code);
    released_[transfer->id] = transfer;
  }

  MoveTrail Finish(const SalvagedShard& shard) {
    for (const auto& [sequence, move] : moves_) Follow(move.first, move.second);
    if (shard.state.moves.last_refusal.empty())
      trail_.accepted_moves.insert(shard.state.moves.last_id);
    trail_.is_whole = trail_.is_whole || shard.sequence == 0;
    return std::move(trail_);
  }

 private:
  void Follow(const MoveFact& move, UtcTime time) {
    if (const auto* departure = std::get_if<Departure>(&move))
      trail_.exits[departure->code] = {*departure, time, released_[departure->id]};
    if (const auto* release = std::get_if<Release>(&move); release != nullptr && release->returns)
      trail_.exits.erase(release->code);
    if (const auto* arrival = std::get_if<Arrival>(&move);
        arrival != nullptr && arrival->transfer) {
      const AccountId& code = arrival->transfer->codes.begin()->first;
      trail_.exits.erase(code);
      trail_.accepted_moves.insert(arrival->id);
      trail_.arrived_codes.insert(code);
    }
  }

  MoveTrail trail_;
  std::map<uint64_t, std::pair<MoveFact, UtcTime>> moves_;  // The key is the record's sequence.
  // The key is the move's id.
  std::map<std::string, std::shared_ptr<const CodeTransfer>> released_;
};

// Fills in the shard's state from the journal of `best`, and then applies the records that the last
// primary had in flight.
absl::Status ReadBook(const std::list<OpenFolder>& folders, const OpenFolder& best,
                      SalvagedShard& shard) {
  TrailReader moves;
  for (const OpenFolder& folder : folders) {
    absl::StatusOr<Replayed> replayed = moves.Read(folder);
    PLIMSOLL_TRY(At(folder.label(), replayed.status()));
    if (&folder == &best) shard.state = std::move(replayed->state);
  }
  shard.sequence = best.last;
  const OpenFolder& last_primary = *std::ranges::max_element(
      folders, {}, [](const OpenFolder& folder) { return folder.unconfirmed.epoch; });
  shard.unconfirmed_epoch = last_primary.unconfirmed.epoch;
  PLIMSOLL_ASSIGN(const std::vector<std::string> in_flight,
                  RecordsThatFollow(best.database.View(), last_primary.unconfirmed));
  for (const std::string& bytes : in_flight) {
    PLIMSOLL_ASSIGN(const JournalRecord record, DecodeRecord(bytes));
    moves.Note(++shard.sequence, record);
    moves.KeepReleased(shard.state, record.change);
    PLIMSOLL_TRY(At(last_primary.label(), shard.state.Apply(record.change)));
  }
  shard.trail = moves.Finish(shard);
  return absl::OkStatus();
}

absl::StatusOr<SalvagedShard> SalvageShard(const std::list<OpenFolder>& folders) {
  const OpenFolder& best = *std::ranges::max_element(folders, {}, &OpenFolder::last);
  SalvagedShard shard{best.place.shard, best.lock.path(), best.place.book};
  for (const OpenFolder& folder : folders) {
    if (shard.book != 0 && folder.place.book != 0 && folder.place.book != shard.book)
      return BadInput(
          "{} (at record {}) and {} (at record {}) hold two books of shard {}, as from before and "
          "after a rebuild. "
          "Give the folders of only one. What only the other has is then lost, and its servers "
          "need empty folders",
          best.label(), best.last, folder.label(), folder.last, shard.name);
    PLIMSOLL_TRY(CheckAgree(best, folder));
    shard.book = std::max(shard.book, folder.place.book);
    shard.epoch = std::max(shard.epoch, folder.epoch());
  }
  PLIMSOLL_TRY(ReadBook(folders, best, shard));
  return shard;
}

}  // namespace

absl::StatusOr<Salvaged> Salvage(std::span<const GivenFolder> folders) {
  FolderPlace best_informed;
  std::vector<std::list<OpenFolder>> by_shard;
  std::set<std::filesystem::path> seen;
  for (const GivenFolder& given : folders) {
    std::error_code missing;
    const std::filesystem::path path = std::filesystem::canonical(given.path, missing);
    if (!missing && !seen.insert(path).second) continue;
    PLIMSOLL_ASSIGN(OpenFolder folder, OpenGiven(given));
    if (folder.place.map_position > best_informed.map_position) best_informed = folder.place;
    const auto own = std::ranges::find(by_shard, folder.place.shard,
                                       [](const auto& some) { return some.front().place.shard; });
    (own != by_shard.end() ? *own : by_shard.emplace_back()).push_back(std::move(folder));
  }
  Salvaged salvaged;
  for (const std::list<OpenFolder>& some : by_shard) {
    PLIMSOLL_ASSIGN(SalvagedShard shard, SalvageShard(some));
    salvaged.shards.push_back(std::move(shard));
  }
  const std::vector<std::string>& known = best_informed.shards;
  std::ranges::stable_sort(salvaged.shards, {}, [&](const SalvagedShard& shard) {
    return std::ranges::find(known, shard.name);
  });
  for (const std::string& name : known) {
    if (std::ranges::count(salvaged.shards, name, &SalvagedShard::name) == 0)
      salvaged.missing_shards.push_back(name);
  }
  return salvaged;
}

}  // namespace plimsoll
