#include "plimsoll/server/journal/history.h"

#include "plimsoll/server/common/sha256.h"

namespace plimsoll {
namespace {

// A snapshot is written in small parts, since the journal's writes must wait behind each part.
constexpr size_t kPartBytes = size_t{64} << 10U;

// The parts are read twice, so that nothing is decoded before its checksum is known to be right.
absl::StatusOr<BookState> ReadSnapshot(DatabaseView& view, const SnapshotMark& mark,
                                       Archive* archive) {
  Sha256 hash;
  std::vector<std::string> keys;
  uint64_t size = 0;
  const std::string prefix = SnapshotKey(mark.sequence);
  PLIMSOLL_TRY(view.Scan(prefix, prefix, [&](std::string_view key, std::string_view part) {
    keys.emplace_back(key);
    hash.Add(part);
    size += part.size();
    return size < mark.bytes;
  }));
  if (hash.Finish() != mark.sha256) return absl::DataLossError("fails its checksum");

  absl::Status read;
  std::string part;
  auto key = keys.begin();
  absl::StatusOr<BookState> state = DecodeState(
      [&] {
        absl::StatusOr<std::optional<std::string>> found =
            key != keys.end() ? view.Find(*key++) : std::nullopt;
        read.Update(found.status());
        part = std::move(found).value_or(std::nullopt).value_or("");
        return std::string_view(part);
      },
      size, archive);
  PLIMSOLL_TRY(read);
  return state;
}

// Returns the sequence of the oldest record that is still kept, if there is one.
absl::StatusOr<std::optional<uint64_t>> FirstSequence(DatabaseView& view) {
  std::optional<uint64_t> first;
  PLIMSOLL_TRY(view.Scan(kRecordPrefix, kRecordPrefix,
                         [&](std::string_view key, std::string_view /*value*/) {
                           first = SequenceOf(key);
                           return false;
                         }));
  return first;
}

absl::Status MissingRecord(uint64_t sequence) {
  return absl::DataLossError(fmt::format("record {} is missing", sequence));
}

}  // namespace

std::string RecordKey(uint64_t sequence) {
  return std::string(kRecordPrefix) + WordBytes(sequence);
}

uint64_t SequenceOf(std::string_view key) { return WordOf(key.substr(1)); }

std::string SnapshotKey(uint64_t sequence) {
  return std::string(kSnapshotPrefix) + WordBytes(sequence);
}

absl::StatusOr<SnapshotMark> ReadMark(DatabaseView& view) {
  PLIMSOLL_ASSIGN(const std::optional<std::string> bytes, view.Find(kMarkKey));
  if (!bytes) return absl::DataLossError("there is no snapshot");
  return DecodeMark(*bytes);
}

absl::StatusOr<uint64_t> LastSequence(DatabaseView& view) {
  PLIMSOLL_ASSIGN(const SnapshotMark mark, ReadMark(view));
  PLIMSOLL_ASSIGN(const std::string key, view.KeyBefore(kMarkKey));
  return std::max(mark.sequence, key.starts_with(kRecordPrefix) ? SequenceOf(key) : 0);
}

absl::StatusOr<uint64_t> FirstSequenceFrom(DatabaseView& view, UtcTime time) {
  PLIMSOLL_ASSIGN(const uint64_t last, LastSequence(view));
  PLIMSOLL_ASSIGN(const std::optional<uint64_t> first, FirstSequence(view));
  uint64_t end = last + 1;
  for (uint64_t begin = first.value_or(end); begin < end;) {
    const uint64_t middle = begin + ((end - begin) / 2);
    PLIMSOLL_ASSIGN(const std::optional<std::string> record, view.Find(RecordKey(middle)));
    if (!record) return MissingRecord(middle);
    PLIMSOLL_ASSIGN(const UtcTime then, DecodeTime(*record));
    if (then < time) {
      begin = middle + 1;
    } else {
      end = middle;
    }
  }
  return end;
}

absl::StatusOr<Replayed> Replay(DatabaseView& view, const std::stop_token& stop,
                                const BeforeChange& before_each, Archive* archive) {
  PLIMSOLL_ASSIGN(const SnapshotMark mark, ReadMark(view));
  absl::StatusOr<BookState> snapshot = ReadSnapshot(view, mark, archive);
  PLIMSOLL_TRY(At("the snapshot", snapshot.status()));

  Replayed out{*std::move(snapshot), mark, mark.sequence, 0, mark.priced_at};
  const auto apply = [&](std::string_view bytes) {
    PLIMSOLL_ASSIGN(const JournalRecord record, DecodeRecord(bytes));
    if (before_each) before_each(out.state, record.change);
    if (record.change.SetsPrices()) out.priced_at = record.time;
    return out.state.Apply(record.change, archive);
  };
  PLIMSOLL_TRY(view.Scan(kRecordPrefix, RecordKey(mark.sequence + 1),
                         [&](std::string_view key, std::string_view bytes) -> absl::StatusOr<bool> {
                           if (stop.stop_requested()) return absl::CancelledError();
                           if (key != RecordKey(++out.sequence)) return MissingRecord(out.sequence);
                           out.journal_bytes += bytes.size();
                           if (const absl::Status applied = apply(bytes); !applied.ok())
                             return At(fmt::format("record {}", out.sequence), applied);
                           return true;
                         }));
  return out;
}

absl::StatusOr<SnapshotMark> WriteSnapshot(Database& database, const BookState& state,
                                           uint64_t sequence, std::optional<UtcTime> priced_at) {
  SnapshotMark mark{.sequence = sequence, .priced_at = priced_at};
  Sha256 hash;
  absl::Status written;
  std::string part;
  const auto put_part = [&] {
    if (written.ok()) written = database.Put(SnapshotKey(sequence) + WordBytes(mark.bytes), part);
    hash.Add(part);
    mark.bytes += part.size();
    part.clear();
  };
  EncodeState(state, [&](std::string_view bytes) {
    while (!bytes.empty()) {
      const std::string_view fitting = bytes.substr(0, kPartBytes - part.size());
      part += fitting;
      bytes.remove_prefix(fitting.size());
      if (part.size() == kPartBytes) put_part();
    }
  });
  if (!part.empty()) put_part();
  PLIMSOLL_TRY(written);
  mark.sha256 = hash.Finish();
  PLIMSOLL_TRY(database.Put(kMarkKey, EncodeMark(mark)));
  return mark;
}

absl::Status EraseBefore(Database& database, const SnapshotMark& snapshot, UtcTime time) {
  PLIMSOLL_TRY(database.Erase(kSnapshotPrefix, SnapshotKey(snapshot.sequence)));
  std::optional<uint64_t> first;
  uint64_t kept = 0;
  {
    // The view must end before the erasing, since it would keep the erased files on the disk.
    DatabaseView view = database.View();
    PLIMSOLL_ASSIGN(first, FirstSequence(view));
    PLIMSOLL_ASSIGN(kept, FirstSequenceFrom(view, time));
  }
  kept = std::min(kept, snapshot.sequence + 1);
  return first && *first < kept ? database.Erase(RecordKey(*first), RecordKey(kept))
                                : absl::OkStatus();
}

}  // namespace plimsoll
