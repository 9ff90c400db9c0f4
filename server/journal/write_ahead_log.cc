#include "plimsoll/server/journal/write_ahead_log.h"

#include <rocksdb/file_checksum.h>
#include <rocksdb/write_batch.h>

#include <bit>
#include <cstring>
#include <utility>

#include "plimsoll/server/journal/stored_form.h"

namespace plimsoll {
namespace {

// A log is a row of blocks. Each holds fragments, whose header is a checksum (4 bytes), a length
// (2) and a kind (1). A batch starts with its sequence (8) and its count of keys (4).
constexpr size_t kLogBlockBytes = 32'768;
constexpr size_t kFragmentHeaderBytes = 7;
constexpr size_t kBatchHeaderBytes = 12;
enum class FragmentKind : uint8_t { kWhole = 1, kFirst, kMiddle, kLast };

constexpr size_t kStampEntryBytes = 2 + kWordBytes;  // A tag and a length come before the stamp.
constexpr size_t kSyncNoteBytes = 3 * kWordBytes;
// The stamp of a batch this large includes a digest of its bytes, since a middle fragment could be
// a stale one. A smaller batch has at most two fragments, with its sequence in the first and its
// stamp in the last, so it needs no digest.
constexpr size_t kLargeBatchBytes = 32'000;

template <typename Number>
Number LittleEndianAt(std::string_view bytes, size_t place) {
  static_assert(std::endian::native == std::endian::little);
  Number number = 0;
  std::memcpy(&number, bytes.data() + place, sizeof number);
  return number;
}

uint32_t Crc32c(std::string_view bytes) {
  const auto sum = rocksdb::GetFileChecksumGenCrc32cFactory()->CreateFileChecksumGenerator({});
  sum->Update(bytes.data(), bytes.size());
  sum->Finalize();
  return static_cast<uint32_t>(WordOf(sum->GetChecksum()));
}

// Debian's RocksDB works out a CRC without the processor's help, which would nearly double the time
// of a large write. This takes a word at a step, and any change of one word changes it.
uint64_t DigestOfWords(std::string_view bytes) {
  uint64_t digest = 0;
  for (size_t at = 0; at < bytes.size(); at += kWordBytes) {
    // The last word may overlap the one before it.
    const size_t place = std::min(at, bytes.size() - kWordBytes);
    digest = std::rotl(digest ^ LittleEndianAt<uint64_t>(bytes, place), 29) * 0x9E3779B97F4A7C15U;
  }
  return digest;
}

// `batch` is all that comes before the stamp.
std::string StampOf(std::string_view batch, uint64_t run, uint64_t sequence) {
  const uint64_t digest =
      batch.size() < kLargeBatchBytes ? 0 : DigestOfWords(batch.substr(kBatchHeaderBytes));
  return WordBytes(run ^ sequence ^ digest);
}

std::string SyncNoteOf(uint64_t run, uint64_t synced) {
  return WordBytes(run) + WordBytes(synced) + WordBytes(~(run ^ synced));
}

struct LogFragment {
  FragmentKind kind;
  std::string_view bytes;
  size_t end;
};

// Returns the fragment at `place`, or nothing if the log ends or has bad bytes there.
std::optional<LogFragment> FragmentAt(std::string_view log, size_t place) {
  if (const size_t left = kLogBlockBytes - (place % kLogBlockBytes); left < kFragmentHeaderBytes)
    place += left;
  const size_t start = place + kFragmentHeaderBytes;
  if (start > log.size()) return std::nullopt;
  const size_t length = LittleEndianAt<uint16_t>(log, place + 4);
  if (start + length > log.size() ||
      (place % kLogBlockBytes) + (start - place) + length > kLogBlockBytes)
    return std::nullopt;
  // The checksum covers the kind too, and RocksDB stores it rotated and offset.
  const uint32_t sum = std::rotr(Crc32c(log.substr(start - 1, length + 1)), 15) + 0xA282EAD8U;
  if (sum != LittleEndianAt<uint32_t>(log, place)) return std::nullopt;
  return LogFragment{static_cast<FragmentKind>(log[start - 1]), log.substr(start, length),
                     start + length};
}

// Joins the fragments from `place` on into `batch`, and gives where they end.
std::optional<size_t> ReadBatchAt(std::string_view log, size_t place, std::string& batch) {
  batch.clear();
  for (bool first = true;; first = false) {
    const std::optional<LogFragment> fragment = FragmentAt(log, place);
    if (!fragment) return std::nullopt;
    batch += fragment->bytes;
    place = fragment->end;
    if (fragment->kind == (first ? FragmentKind::kWhole : FragmentKind::kLast)) return place;
    if (fragment->kind != (first ? FragmentKind::kFirst : FragmentKind::kMiddle))
      return std::nullopt;
  }
}

}  // namespace

void BatchStamper::Stamp(rocksdb::WriteBatch& batch, uint64_t sequence, uint64_t synced) {
  // These fail only for a batch that has a limit on its size.
  if (std::exchange(noted_, synced) != synced)
    batch.PutLogData(SyncNoteOf(run_, synced)).PermitUncheckedError();
  batch.PutLogData(StampOf(batch.Data(), run_, sequence)).PermitUncheckedError();
}

size_t LogScanner::Scan(std::string_view log) {
  size_t good = 0;
  std::string batch;
  while (true) {
    const std::optional<size_t> end = ReadBatchAt(log, good, batch);
    if (!end || !Take(batch)) break;
    good = *end;
  }
  ReadSyncNotes(log.substr(good));
  return good;
}

bool LogScanner::Take(std::string_view batch) {
  if (batch.size() < kBatchHeaderBytes + (run_ ? kStampEntryBytes : 0)) return false;
  const auto sequence = LittleEndianAt<uint64_t>(batch, 0);
  const auto keys = LittleEndianAt<uint32_t>(batch, 8);
  // When an earlier release dropped a torn record, RocksDB began the next log with an empty batch.
  if (keys == 0) return !run_;
  if (sequence != last_ + 1) return false;
  if (run_ &&
      !batch.ends_with(StampOf(batch.substr(0, batch.size() - kStampEntryBytes), *run_, sequence)))
    return false;
  last_ += keys;
  return true;
}

// Fragments cannot be followed past bad bytes, so this searches for the run's id, with which every
// note starts.
void LogScanner::ReadSyncNotes(std::string_view bytes) {
  if (!run_) return;
  const std::string start = WordBytes(*run_);
  for (size_t at = bytes.find(start); at != std::string_view::npos;
       at = bytes.find(start, at + 1)) {
    const std::string_view note = bytes.substr(at, kSyncNoteBytes);
    const uint64_t synced = WordOf(note.substr(kWordBytes));
    if (note == SyncNoteOf(*run_, synced)) synced_ = std::max(synced_, synced);
  }
}

}  // namespace plimsoll
