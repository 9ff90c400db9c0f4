#include "plimsoll/server/cluster/files.h"

#include "plimsoll/server/common/sha256.h"

namespace plimsoll {
namespace {

constexpr size_t kFilePartBytes = size_t{256} << 10U;
constexpr size_t kFilePartsAtOnce = 8;

}  // namespace

absl::StatusOr<std::unique_ptr<Stream>> ConnectToLog(const NatsOptions& options,
                                                     const std::string& shard) {
  return Stream::Connect(
      options, {"PLIMSOLL_LOG_" + shard, "plimsoll.log." + shard, "the log of shard " + shard});
}

absl::StatusOr<std::unique_ptr<Stream>> ConnectToFiles(const NatsOptions& options,
                                                       const std::string& shard) {
  return Stream::Connect(options, {"PLIMSOLL_FILES_" + shard, "plimsoll.files." + shard,
                                   "the files of shard " + shard});
}

absl::StatusOr<FileMark> PutFile(Stream& files, uint64_t generation, std::string_view bytes,
                                 Stream::Timeout timeout) {
  FileMark mark{.file = DrawId(), .sha256 = Sha256::Of(bytes)};
  for (size_t offset = 0; offset < bytes.size(); offset += kFilePartBytes) {
    const FilePart part{mark.file, offset, std::string(bytes.substr(offset, kFilePartBytes))};
    PLIMSOLL_ASSIGN(mark.last, files.Append(generation, EncodeMessage(part), timeout));
    if (offset == 0) mark.first = mark.last;
  }
  return mark;
}

absl::StatusOr<std::string> GetFile(Stream& files, const FileMark& mark, Stream::Timeout timeout) {
  std::string bytes;
  PLIMSOLL_TRY(files.ReadAll(
      mark.first, mark.last, kFilePartsAtOnce, timeout, [&](std::string_view message) {
        PLIMSOLL_ASSIGN(const FilePart part, DecodeMessage<FilePart>(message));
        if (part.file == mark.file && part.offset == bytes.size()) bytes += part.bytes;
        return absl::OkStatus();
      }));
  if (Sha256::Of(bytes) != mark.sha256)
    return absl::DataLossError(fmt::format("the stream {}: a file fails its checksum",
                                           files.NameOf(GenerationOf(mark.first))));
  return bytes;
}

}  // namespace plimsoll
