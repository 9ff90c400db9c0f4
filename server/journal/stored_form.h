#pragma once

#include <string>
#include <string_view>

#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/server/common/utc_time.h"

// Encodes and decodes what a data folder stores. Every decoder returns DataLoss for bad bytes.
namespace plimsoll {

// The format that this release writes. The same decoders read every earlier format.
inline constexpr int kStoredFormat = 7;

// Fails if this release cannot read that format.
absl::Status CheckFormat(int format);

// One entry of the journal: what one command changed, who sent it, and when.
struct JournalRecord {
  UtcTime time;
  std::string caller;
  BookChange change;
};

// Identifies the snapshot in force. It is stored after the snapshot's parts, so it never points to
// an unfinished one.
struct SnapshotMark {
  uint64_t sequence = 0;  // The snapshot includes the records up to this one.
  uint64_t bytes = 0;
  std::string sha256;
  // This is when its prices were last set. It is no part of the state, and may be unknown.
  std::optional<UtcTime> priced_at;
};

// A record is EncodeRecord's bytes followed by AppendTime's. The time comes last so that the slow
// part can be encoded before taking the lock under which records get their order and time.
void EncodeRecord(const std::string& caller, const BookChange& change, std::string& out);
void AppendTime(UtcTime time, std::string& out);
std::string EncodeState(const BookState& state);
// Gives the same bytes in parts, so that a book's archived orders need not fit in memory.
void EncodeState(const BookState& state, const std::function<void(std::string_view)>& take);
std::string EncodeCodeTransfer(const CodeTransfer& transfer);
std::string EncodeHoldings(const MovedHoldings& moved);
std::string EncodeMark(const SnapshotMark& mark);

absl::StatusOr<JournalRecord> DecodeRecord(std::string_view bytes);
// Reads the time in the last eight bytes, so `bytes` may be a whole record.
absl::StatusOr<UtcTime> DecodeTime(std::string_view bytes);
absl::StatusOr<BookState> DecodeState(std::string_view bytes);
// Reads `size` bytes, of which each call of `next` gives some more. Closed orders go to `archive`,
// unless that is null.
absl::StatusOr<BookState> DecodeState(const std::function<std::string_view()>& next, size_t size,
                                      Archive* archive);
absl::StatusOr<CodeTransfer> DecodeCodeTransfer(std::string_view bytes);
absl::StatusOr<MovedHoldings> DecodeHoldings(std::string_view bytes);
absl::StatusOr<SnapshotMark> DecodeMark(std::string_view bytes);

// Returns the SHA-256 of the encoded state, in hex. Two books that hold the same facts on the same
// market have the same hash. Calls are left out, since their times come from a server's clock.
std::string StateHash(const BookState& state);

// A word is a number as eight big-endian bytes, so that keys sort as their numbers do.
inline constexpr size_t kWordBytes = 8;
std::string WordBytes(uint64_t word);
uint64_t WordOf(std::string_view bytes);

}  // namespace plimsoll
