#pragma once

#include <stop_token>

#include "plimsoll/server/journal/database.h"
#include "plimsoll/server/journal/stored_form.h"

// What the database holds: the journal, and one snapshot from which to replay it.
namespace plimsoll {

inline constexpr std::string_view kPlaceKey = "c";  // in a shard's stream
inline constexpr std::string_view kSweepKey = "f";  // when old ids were last forgotten
inline constexpr std::string_view kRecordPrefix = "j";
inline constexpr std::string_view kMarkKey = "p";
inline constexpr std::string_view kSnapshotPrefix = "s";
inline constexpr std::string_view kUnconfirmedKey = "u";  // records that a primary has in flight

std::string RecordKey(uint64_t sequence);
uint64_t SequenceOf(std::string_view key);
std::string SnapshotKey(uint64_t sequence);  // its parts' keys start with this

struct Replayed {
  BookState state;
  SnapshotMark snapshot;
  uint64_t sequence = 0;
  uint64_t journal_bytes = 0;  // since the snapshot
};

absl::StatusOr<SnapshotMark> ReadMark(DatabaseView& view);
absl::StatusOr<uint64_t> LastSequence(DatabaseView& view);
// The first record of that time or later; one past the last if there is none.
absl::StatusOr<uint64_t> FirstSequenceFrom(DatabaseView& view, UtcTime time);

using BeforeChange = std::function<void(const BookState& state, const BookChange& change)>;

// The snapshot with every later record applied. A gap is DataLoss.
absl::StatusOr<Replayed> Replay(DatabaseView& view, const std::stop_token& stop = {},
                                const BeforeChange& before_each = {});

// `sequence` must be past the last snapshot's, which stays in force until this one is whole.
absl::StatusOr<SnapshotMark> WriteSnapshot(Database& database, const BookState& state,
                                           uint64_t sequence);

// Erases older snapshots, and the records that are both in this one and from before `time`.
absl::Status EraseBefore(Database& database, const SnapshotMark& snapshot, UtcTime time);

}  // namespace plimsoll
