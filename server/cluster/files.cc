#include "plimsoll/server/cluster/files.h"

#include <map>

#include "plimsoll/server/common/sha256.h"

namespace plimsoll {
namespace {

constexpr size_t kFilePartBytes = size_t{256} << 10U;
constexpr size_t kFilePartsAtOnce = 8;
// If one of two running copies has a part, this many tries miss it once in a billion times.
constexpr int kTriesForPart = 30;

bool AreWhole(const std::map<uint64_t, std::string>& parts, const FileMark& mark) {
  Sha256 hash;
  for (const auto& [offset, part] : parts) hash.Add(part);
  return hash.Finish() == mark.sha256;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Stream>> ConnectToLog(const NatsOptions& options,
                                                     const std::string& shard) {
  return Stream::Connect(
      options, {"PLIMSOLL_LOG_" + shard, "plimsoll.log." + shard, "the log of shard " + shard});
}

absl::StatusOr<std::unique_ptr<Stream>> ConnectToFiles(const NatsOptions& options,
                                                       const std::string& shard) {
  return Stream::Connect(
      options,
      {"PLIMSOLL_FILES_" + shard, "plimsoll.files." + shard, "the files of shard " + shard},
      CrossCheck::kNone);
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
  std::map<uint64_t, std::string> parts;  // The key is the part's offset.
  std::vector<uint64_t> without_part;     // The messages at these positions added nothing.
  const auto read = [&](uint64_t first, uint64_t last) {
    uint64_t position = first;
    return files.ReadAll(first, last, kFilePartsAtOnce, timeout, [&](std::string_view message) {
      PLIMSOLL_ASSIGN(FilePart part, DecodeMessage<FilePart>(message));
      if (part.file != mark.file || !parts.try_emplace(part.offset, std::move(part.bytes)).second)
        without_part.push_back(position);
      ++position;
      return absl::OkStatus();
    });
  };
  PLIMSOLL_TRY(read(mark.first, mark.last));
  // Another copy of the stream may have a missing part where the copy that answered has none.
  for (int tries = 0; tries < kTriesForPart && !without_part.empty() && !AreWhole(parts, mark);
       ++tries) {
    for (const uint64_t position : std::exchange(without_part, {}))
      PLIMSOLL_TRY(read(position, position));
  }
  if (!AreWhole(parts, mark))
    return absl::DataLossError(fmt::format("the stream {}: a file fails its checksum",
                                           files.NameOf(GenerationOf(mark.first))));
  std::string bytes;
  for (auto& [offset, part] : parts) bytes += std::exchange(part, {});
  return bytes;
}

}  // namespace plimsoll
