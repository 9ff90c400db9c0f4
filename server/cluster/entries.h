#pragma once

#include <string>
#include <variant>
#include <vector>

#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/core/names.h"
#include "plimsoll/server/common/cluster_map.h"

// What a cluster's streams hold, to and from its bytes.
namespace plimsoll {

// A record that is longer than one message comes as parts, and then its end. After kNextGeneration,
// the log goes on in another stream.
enum class EntryKind : uint8_t { kBeat, kClaim, kResignation, kPart, kRecord, kNextGeneration };

constexpr Names<EntryKind, 6> NamesOf(EntryKind /*tag*/) {
  return {{{EntryKind::kBeat, "beat"},
           {EntryKind::kClaim, "claim"},
           {EntryKind::kResignation, "resignation"},
           {EntryKind::kPart, "part"},
           {EntryKind::kRecord, "record"},
           {EntryKind::kNextGeneration, "next_generation"}}};
}

// A message of a shard's log.
struct LogEntry {
  EntryKind kind = EntryKind::kBeat;
  uint64_t number = 0;
  uint64_t author = 0;              // drawn anew for each claim
  uint64_t lease_milliseconds = 0;  // of a claim
  std::string bytes;
  uint64_t goes_on_after = 0;  // of kNextGeneration: a position in that generation
  // A primary that the map has accepted says how it reads the log itself: its epoch, and the number
  // of the last entry that has counted. Both are zero in all other entries.
  uint64_t primary_epoch = 0;
  uint64_t confirmed_number = 0;
};

// How far a log has been read, and what it has come to.
struct Cursor {
  uint64_t position = 0;            // of the last message
  uint64_t counted_at = 0;          // of the last that counted
  uint64_t number = 0;              // that one's
  uint64_t holder = 0;              // of the lease
  uint64_t lease_milliseconds = 0;  // zero while nobody has it
  uint64_t epoch = 0;
  uint64_t sequence = 0;  // of the last record
};

// What a data folder remembers of its shard.
struct FolderPlace {
  std::string shard;
  uint64_t book = 0;    // drawn when the shard began
  uint64_t server = 0;  // drawn when the folder joined
  Cursor cursor;
  bool has_diverged =
      false;  // it has followed a wrong copy of the log, and must start from a snapshot
  // The last epoch in which its server was the primary, and the last record that it may have
  // answered then.
  uint64_t served_epoch = 0;
  uint64_t answered_through = 0;
  // The cluster's shards, the oldest first, as the map had them at that position.
  std::vector<std::string> shards;
  uint64_t map_position = 0;
};

// The records that a primary had sent, and the stream had not yet confirmed, at its last sync.
struct Unconfirmed {
  uint64_t epoch = 0;
  uint64_t first = 0;  // the first record's sequence
  std::vector<std::string> records;
};

struct FilePart {
  uint64_t file = 0;
  uint64_t offset = 0;
  std::string bytes;
};

// Where a snapshot or a transfer lies in a shard's files.
struct FileMark {
  uint64_t file = 0;
  uint64_t first = 0;
  uint64_t last = 0;
  std::string sha256;
};

// The messages of the map. Each is harmless if it comes twice, or late.
namespace map_event {

struct NewShard {
  std::string shard;
};

// The first that a shard has decides which book it is.
struct Snapshot {
  std::string shard;
  uint64_t book = 0;
  FileMark file;
  uint64_t sequence = 0;
  Cursor cursor;           // from which to read on; it may be before `sequence`
  uint64_t kept_from = 0;  // the log's messages before this may be gone
};

struct Server {
  std::string shard;
  uint64_t server = 0;
  ServerPlace place;
  uint64_t epoch = 0;  // in which it is the primary, or zero
};

// All or none.
struct Assignment {
  std::string shard;
  std::vector<std::pair<AccountId, AccountId>> accounts;  // each with its code
};

struct Offer {
  std::string id;
  AccountId code;
  std::string from;
  std::string to;
  FileMark transfer;
};

struct MoveOutcome {
  std::string id;
  std::string refusal;  // empty if it was taken
};

struct Retirement {
  std::string name;  // of an empty shard, or a server's address
};

// The shard was begun again from the folders of another book, whose servers may join it.
struct Rebuild {
  std::string shard;
  uint64_t former_book = 0;
  uint64_t sequence = 0;           // of the last record that was taken from them
  uint64_t unconfirmed_epoch = 0;  // the latest of which they held records in flight
};

}  // namespace map_event

// More may come only at the end.
using MapEvent = std::variant<map_event::NewShard, map_event::Snapshot, map_event::Server,
                              map_event::Assignment, map_event::Offer, map_event::MoveOutcome,
                              map_event::Retirement, map_event::Rebuild>;

// For LogEntry, FolderPlace, Unconfirmed, FilePart and MapEvent. The first byte is the earliest
// format that has such a message, so that an earlier release reads all that it can.
template <typename Message>
std::string EncodeMessage(const Message& message);
template <typename Message>
absl::StatusOr<Message> DecodeMessage(std::string_view bytes);

uint64_t DrawId();  // never zero

}  // namespace plimsoll
