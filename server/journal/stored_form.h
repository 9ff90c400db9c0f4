#pragma once

#include <string>
#include <string_view>

#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/server/common/utc_time.h"

// What is stored, to and from its bytes. Bytes that make no sense are DataLoss.
namespace plimsoll {

// What this release writes. The values of every earlier format are values of this one too.
inline constexpr int kStoredFormat = 4;

absl::Status CheckFormat(int format);

struct JournalRecord {
  UtcTime time;
  std::string caller;
  BookChange change;
};

// Which snapshot is whole.
struct SnapshotMark {
  uint64_t sequence = 0;  // of the last record in it
  uint64_t bytes = 0;
  std::string sha256;
};

// The caller and the change go in first, so that they can be encoded before the time is known.
void EncodeRecord(const std::string& caller, const BookChange& change, std::string& out);
void AppendTime(UtcTime time, std::string& out);
std::string EncodeState(const BookState& state);
std::string EncodeCodeTransfer(const CodeTransfer& transfer);
std::string EncodeMark(const SnapshotMark& mark);

absl::StatusOr<JournalRecord> DecodeRecord(std::string_view bytes);
absl::StatusOr<UtcTime> DecodeTime(std::string_view bytes);  // alone, or at a record's end
absl::StatusOr<BookState> DecodeState(std::string_view bytes);
absl::StatusOr<CodeTransfer> DecodeCodeTransfer(std::string_view bytes);
absl::StatusOr<SnapshotMark> DecodeMark(std::string_view bytes);

// In hex. Equal for two books that hold the same facts on the same market.
std::string StateHash(const BookState& state);

// Big-endian, so that keys sort as their numbers do.
inline constexpr size_t kWordBytes = 8;
std::string WordBytes(uint64_t word);
uint64_t WordOf(std::string_view bytes);

}  // namespace plimsoll
