#pragma once

#include <stop_token>

#include "plimsoll/server/journal/database.h"
#include "plimsoll/server/journal/stored_form.h"

// The keys of a data folder's database, and the functions that read and write the journal and its
// snapshot. The book's state is the snapshot with every later record applied.
namespace plimsoll {

// In a cluster, this key holds the folder's FolderPlace.
inline constexpr std::string_view kPlaceKey = "c";
// This key holds the time at which old ids were last forgotten.
inline constexpr std::string_view kSweepKey = "f";
// A record's key is this prefix and its sequence.
inline constexpr std::string_view kRecordPrefix = "j";
// This key holds the SnapshotMark of the snapshot in force.
inline constexpr std::string_view kMarkKey = "p";
// The key of a snapshot's part is this prefix, the snapshot's sequence and the part's offset.
inline constexpr std::string_view kSnapshotPrefix = "s";
// This key holds a primary's Unconfirmed records.
inline constexpr std::string_view kUnconfirmedKey = "u";

std::string RecordKey(uint64_t sequence);
uint64_t SequenceOf(std::string_view key);  // This is the inverse of RecordKey.
// Returns the prefix of the keys of that snapshot's parts.
std::string SnapshotKey(uint64_t sequence);

struct Replayed {
  BookState state;
  SnapshotMark snapshot;             // The replay began from this snapshot.
  uint64_t sequence = 0;             // This is the last record that `state` includes.
  uint64_t journal_bytes = 0;        // This is the size of the records after the snapshot.
  std::optional<UtcTime> priced_at;  // See SnapshotMark.
};

absl::StatusOr<SnapshotMark> ReadMark(DatabaseView& view);
// Returns the sequence of the last record, or the snapshot's if no record follows that.
absl::StatusOr<uint64_t> LastSequence(DatabaseView& view);
// Returns the sequence of the first kept record made at `time` or later. If there is none, it
// returns one more than the last sequence.
absl::StatusOr<uint64_t> FirstSequenceFrom(DatabaseView& view, UtcTime time);

// Sees each change of a replay, with the state that the change is about to be applied to.
using BeforeChange = std::function<void(const BookState& state, const BookChange& change)>;

// Reads the snapshot, and applies every later record to it. A missing record is DataLoss.
// The closed orders go to `archive`, unless that is null.
absl::StatusOr<Replayed> Replay(DatabaseView& view, const std::stop_token& stop = {},
                                const BeforeChange& before_each = {}, Archive* archive = nullptr);

// Stores `state` as the snapshot after record `sequence`, which must be later than the current
// snapshot's. That one stays in force until the new one is completely written.
absl::StatusOr<SnapshotMark> WriteSnapshot(Database& database, const BookState& state,
                                           uint64_t sequence,
                                           std::optional<UtcTime> priced_at = std::nullopt);

// Erases the snapshots before `snapshot`, and the records that it includes and that are older than
// `time`. Newer records stay for the audit trail.
absl::Status EraseBefore(Database& database, const SnapshotMark& snapshot, UtcTime time);

}  // namespace plimsoll
