#include "plimsoll/server/cluster/entries.h"

#include <random>

#include "plimsoll/server/cluster/stream.h"
#include "plimsoll/server/journal/stored_values.h"
#include "plimsoll/server/journal/whole_value.h"

namespace plimsoll {
namespace codec {

PLIMSOLL_STORED(LogEntry, kind, number, author, lease_milliseconds, bytes, goes_on_after,
                primary_epoch, confirmed_number);
PLIMSOLL_STORED(Cursor, position, counted_at, number, holder, lease_milliseconds, epoch, sequence);
PLIMSOLL_STORED(FolderPlace, shard, book, server, cursor, has_diverged, served_epoch,
                answered_through, shards, map_position);
PLIMSOLL_STORED(Unconfirmed, epoch, first, records);
PLIMSOLL_STORED(FilePart, file, offset, bytes);
PLIMSOLL_STORED(FileMark, file, first, last, sha256);
PLIMSOLL_STORED(ServerPlace, address, gateway);
PLIMSOLL_STORED(map_event::NewShard, shard);
PLIMSOLL_STORED(map_event::Snapshot, shard, book, file, sequence, cursor, kept_from);
PLIMSOLL_STORED(map_event::Server, shard, server, place, epoch);
PLIMSOLL_STORED(map_event::Assignment, shard, accounts, members);
PLIMSOLL_STORED(map_event::Offer, id, code, from, to, transfer);
PLIMSOLL_STORED(map_event::MoveOutcome, id, refusal);
PLIMSOLL_STORED(map_event::Retirement, name);

PLIMSOLL_STORED(map_event::Rebuild, shard, former_book, sequence, unconfirmed_epoch);

}  // namespace codec

namespace {

int FormatOf(const LogEntry& entry) {
  return entry.kind == EntryKind::kNextGeneration || entry.primary_epoch > 0 ? 2 : 1;
}
int FormatOf(const MapEvent& event) {
  const auto* assignment = std::get_if<map_event::Assignment>(&event);
  if (assignment != nullptr && !assignment->members.empty()) return 3;
  return std::holds_alternative<map_event::Rebuild>(event) ? 2 : 1;
}
int FormatOf(const FolderPlace& /*place*/) { return 2; }
int FormatOf(const Unconfirmed& /*records*/) { return 2; }
int FormatOf(const FilePart& /*part*/) { return 1; }

}  // namespace

template <typename Message>
std::string EncodeMessage(const Message& message) {
  std::string bytes(1, static_cast<char>(FormatOf(message)));
  codec::Writer(bytes).Put(message);
  return bytes;
}

template <typename Message>
absl::StatusOr<Message> DecodeMessage(std::string_view bytes) {
  const int format = bytes.empty() ? 0 : static_cast<unsigned char>(bytes.front());
  if (format >= 1 && format <= Stream::kFormat) return DecodeWhole<Message>(bytes.substr(1));
  return absl::FailedPreconditionError(
      fmt::format("is in format {}, and this release reads up to {}", format, Stream::kFormat));
}

template std::string EncodeMessage(const LogEntry&);
template std::string EncodeMessage(const FolderPlace&);
template std::string EncodeMessage(const Unconfirmed&);
template std::string EncodeMessage(const FilePart&);
template std::string EncodeMessage(const MapEvent&);
template absl::StatusOr<LogEntry> DecodeMessage(std::string_view);
template absl::StatusOr<FolderPlace> DecodeMessage(std::string_view);
template absl::StatusOr<Unconfirmed> DecodeMessage(std::string_view);
template absl::StatusOr<FilePart> DecodeMessage(std::string_view);
template absl::StatusOr<MapEvent> DecodeMessage(std::string_view);

uint64_t DrawId() {
  std::random_device source;
  return (uint64_t{source()} << 32U) | source() | 1U;
}

}  // namespace plimsoll
