#include "plimsoll/server/journal/stored_form.h"

#include "plimsoll/server/common/sha256.h"
#include "plimsoll/server/journal/stored_book.h"
#include "plimsoll/server/journal/whole_value.h"

namespace plimsoll {
namespace codec {

PLIMSOLL_STORED(SnapshotMark, sequence, bytes, sha256, priced_at);

}  // namespace codec

absl::Status CheckFormat(int format) {
  if (format >= 1 && format <= kStoredFormat) return absl::OkStatus();
  return absl::FailedPreconditionError(
      fmt::format("is in stored format {}, and this release reads up to format {}; use the release "
                  "that wrote it, or a later one",
                  format, kStoredFormat));
}

void EncodeRecord(const std::string& caller, const BookChange& change, std::string& out) {
  codec::Writer(out).PutFields(caller, change);
}

void AppendTime(UtcTime time, std::string& out) {
  out += WordBytes(static_cast<uint64_t>(time.time_since_epoch().count()));
}

std::string EncodeState(const BookState& state) { return EncodeWhole(state); }

void EncodeState(const BookState& state, const std::function<void(std::string_view)>& take) {
  EncodeWhole(state, take);
}
std::string EncodeCodeTransfer(const CodeTransfer& transfer) { return EncodeWhole(transfer); }

std::string EncodeHoldings(const MovedHoldings& moved) { return EncodeWhole(moved); }

std::string EncodeMark(const SnapshotMark& mark) { return EncodeWhole(mark); }

absl::StatusOr<UtcTime> DecodeTime(std::string_view bytes) {
  if (bytes.size() < kWordBytes) return absl::DataLossError("a time is cut short");
  const uint64_t microseconds = WordOf(bytes.substr(bytes.size() - kWordBytes));
  if (microseconds >> 60U != 0) return absl::DataLossError("a time is out of range");
  return UtcTime(UtcTime::duration(static_cast<int64_t>(microseconds)));
}

absl::StatusOr<JournalRecord> DecodeRecord(std::string_view bytes) {
  PLIMSOLL_ASSIGN(const UtcTime time, DecodeTime(bytes));
  bytes.remove_suffix(kWordBytes);
  PLIMSOLL_ASSIGN(auto parts, DecodeWhole<std::pair<std::string, BookChange>>(bytes));
  return JournalRecord{time, std::move(parts.first), std::move(parts.second)};
}

absl::StatusOr<BookState> DecodeState(std::string_view bytes) {
  return DecodeWhole<BookState>(bytes);
}

absl::StatusOr<BookState> DecodeState(const std::function<std::string_view()>& next, size_t size,
                                      Archive* archive) {
  return DecodeWhole<BookState>(codec::Reader(next, size, archive));
}

absl::StatusOr<CodeTransfer> DecodeCodeTransfer(std::string_view bytes) {
  PLIMSOLL_ASSIGN(CodeTransfer transfer, DecodeWhole<CodeTransfer>(bytes));
  if (transfer.codes.size() != 1) return absl::DataLossError("a parcel does not hold one code");
  return transfer;
}

absl::StatusOr<MovedHoldings> DecodeHoldings(std::string_view bytes) {
  return DecodeWhole<MovedHoldings>(bytes);
}

absl::StatusOr<SnapshotMark> DecodeMark(std::string_view bytes) {
  return DecodeWhole<SnapshotMark>(bytes);
}

std::string StateHash(const BookState& state) {
  Sha256 hash;
  EncodeWhole(state, std::bind_front(&Sha256::Add, &hash), codec::Purpose::kHash);
  return ToHex(hash.Finish());
}

std::string WordBytes(uint64_t word) {
  std::string bytes(kWordBytes, '\0');
  for (size_t i = kWordBytes; i-- > 0; word >>= 8U) bytes[i] = static_cast<char>(word);
  return bytes;
}

uint64_t WordOf(std::string_view bytes) {
  uint64_t word = 0;
  for (const char byte : bytes.substr(0, kWordBytes))
    word = (word << 8U) | static_cast<unsigned char>(byte);
  return word;
}

}  // namespace plimsoll
