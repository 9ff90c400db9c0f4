#pragma once

#include <string>
#include <variant>
#include <vector>

#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/core/names.h"
#include "plimsoll/server/common/cluster_map.h"

// The messages of a cluster's streams, and what a data folder stores about its cluster. Their
// members are stored in order, so new ones may be added only at the end.
//
// Three kinds of number appear here. A position locates a message in a stream (see position.h). A
// number orders the entries of a log, and decides which of them count (see log_reader.h). A
// sequence orders the journal's records alone.
namespace plimsoll {

// What an entry of a shard's log does.
//   kBeat            It renews the lease.
//   kClaim           It takes the lease, and begins a new epoch.
//   kResignation     It gives the lease up, so that a standby need not wait for it to run out.
//   kPart            It holds a piece of a journal record that is too long for one message.
//   kRecord          It holds a journal record, or the last piece of one.
//   kNextGeneration  It ends this generation. The log goes on in another stream.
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
  uint64_t author = 0;              // A server draws this random id anew for each claim.
  uint64_t lease_milliseconds = 0;  // Only a claim sets this.
  std::string bytes;
  // A kNextGeneration entry says that the log goes on after this position.
  uint64_t goes_on_after = 0;
  // Once the map has accepted a primary, each of its entries gives its epoch and the number of the
  // last entry that it has seen count. A reader that disagrees is on a wrong copy of the log. Both
  // are zero in all other entries.
  uint64_t primary_epoch = 0;
  uint64_t confirmed_number = 0;
};

// How far a log has been read, and the state of the lease at that point. A LogReader can resume
// from it.
struct Cursor {
  uint64_t position = 0;            // The last message read has this position.
  uint64_t counted_at = 0;          // The last entry that counted has this position.
  uint64_t number = 0;              // The last entry that counted has this number.
  uint64_t holder = 0;              // This is the author of the last claim that counted.
  uint64_t lease_milliseconds = 0;  // This is zero while nobody holds the lease.
  uint64_t epoch = 0;
  uint64_t sequence = 0;  // The last complete record has this sequence.
};

// What a data folder remembers of its shard, so that its server can join again.
struct FolderPlace {
  std::string shard;
  uint64_t book = 0;    // The book's random id is drawn when the shard begins.
  uint64_t server = 0;  // The folder's random id is drawn when it first joins.
  Cursor cursor;
  // Set if the server has followed a wrong copy of the log, and must start again from a snapshot.
  bool has_diverged = false;
  // The last epoch in which the folder's server was the primary, and the last record that it may
  // have answered then. The server refuses to join a log that lacks that record.
  uint64_t served_epoch = 0;
  uint64_t answered_through = 0;
  // The cluster's shards, oldest first, as the map had them at `map_position`. A rebuild uses the
  // list to order the shards, and to warn of any that it was not given.
  std::vector<std::string> shards;
  uint64_t map_position = 0;
};

// The records that a primary had sent, and NATS had not yet confirmed, when it last synced its
// disk. They are stored beside the journal, which takes only confirmed records.
struct Unconfirmed {
  uint64_t epoch = 0;
  uint64_t first = 0;  // This is the first record's sequence.
  std::vector<std::string> records;
};

// A message of a shard's files stream: one piece of a snapshot, or of a code that is moving.
struct FilePart {
  uint64_t file = 0;
  uint64_t offset = 0;
  std::string bytes;
};

// Where a file lies in a shard's files stream. `file` is the random id that its parts carry, and
// `first` and `last` are the positions of its first and last part.
struct FileMark {
  uint64_t file = 0;
  uint64_t first = 0;
  uint64_t last = 0;
  std::string sha256;
};

// The messages of the map's stream, which ShardMap applies. Each is harmless if it comes twice, or
// late.
namespace map_event {

struct NewShard {
  std::string shard;
};

// Announces a snapshot from which a server can start. A shard's first snapshot fixes the id of its
// book, and the map ignores any later one with another id.
struct Snapshot {
  std::string shard;
  uint64_t book = 0;
  FileMark file;
  uint64_t sequence = 0;
  // Where to read the log from. Records up to `sequence` may follow it, and must then be skipped.
  Cursor cursor;
  uint64_t kept_from = 0;  // The log's messages before this position may be gone.
};

// Gives a server's addresses and, if `epoch` is not zero, says that it has won that epoch.
struct Server {
  std::string shard;
  uint64_t server = 0;
  ServerPlace place;
  uint64_t epoch = 0;
};

// Gives accounts to a shard. The map ignores the whole event if another shard has any of the names.
struct Assignment {
  std::string shard;
  std::vector<std::pair<AccountId, AccountId>> accounts;  // Each pair is an account and its code.
  // Each pair is a code of the shard and its member from now on, which may be empty. With these,
  // any server can tell a member's token where its codes are.
  std::vector<std::pair<AccountId, std::string>> members;
};

// The shard `from` has stopped a code, and asks the shard `to` to take it.
struct Offer {
  std::string id;
  AccountId code;
  std::string from;
  std::string to;
  FileMark transfer;  // The code's state lies here, in the files stream of the shard `from`.
};

// The target's answer to the offer with this id.
struct MoveOutcome {
  std::string id;
  std::string refusal;  // This says why the code was refused. It is empty if the code was taken.
};

// Takes a shard or a server off the map.
struct Retirement {
  std::string name;  // This is the name of an empty shard, or the address of a server.
};

// Says that the shard was rebuilt from the folders of `former_book`, so that servers with such
// folders may join it.
struct Rebuild {
  std::string shard;
  uint64_t former_book = 0;
  uint64_t sequence = 0;           // This is the last record taken from those folders.
  uint64_t unconfirmed_epoch = 0;  // This is the latest epoch of their Unconfirmed records.
};

}  // namespace map_event

// An event is stored by its index in this list, so new kinds may be added only at the end.
using MapEvent = std::variant<map_event::NewShard, map_event::Snapshot, map_event::Server,
                              map_event::Assignment, map_event::Offer, map_event::MoveOutcome,
                              map_event::Retirement, map_event::Rebuild>;

// These encode and decode LogEntry, FolderPlace, Unconfirmed, FilePart and MapEvent. The first byte
// is the earliest format that can hold the message, so that an earlier release reads all that it
// can.
template <typename Message>
std::string EncodeMessage(const Message& message);
template <typename Message>
absl::StatusOr<Message> DecodeMessage(std::string_view bytes);

uint64_t DrawId();  // Returns a random id, which is never zero.

}  // namespace plimsoll
