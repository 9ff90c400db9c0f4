#include "plimsoll/server/cluster/files.h"

#include <map>
#include <set>

#include "plimsoll/server/common/sha256.h"

namespace plimsoll {
namespace {

constexpr size_t kFilePartBytes = size_t{256} << 10U;
constexpr size_t kFilePartsAtOnce = 8;
// If one of two running copies has a part, this many tries miss it once in a billion times.
constexpr int kTriesForPart = 30;

// For each offset in a file, this has the position at which its part was found, and the part.
using FoundParts = std::map<uint64_t, std::pair<uint64_t, std::string>>;

bool AreWhole(const FoundParts& parts, const FileMark& mark) {
  Sha256 hash;
  for (const auto& [offset, part] : parts) hash.Add(part.second);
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
  FoundParts parts;
  // Another copy of the stream may have a missing part at these positions. The copy that answered
  // had another file's part there, or a part that was found in two places.
  std::set<uint64_t> doubtful;
  const auto read = [&](uint64_t first, uint64_t last) {
    uint64_t next = first;
    return files.ReadAll(first, last, kFilePartsAtOnce, timeout, [&](std::string_view message) {
      const uint64_t position = next++;
      PLIMSOLL_ASSIGN(FilePart part, DecodeMessage<FilePart>(message));
      if (part.file != mark.file) {
        doubtful.insert(position);
      } else if (const auto [found, is_new] =
                     parts.try_emplace(part.offset, position, std::move(part.bytes));
                 !is_new) {
        doubtful.insert({position, found->second.first});
      }
      return absl::OkStatus();
    });
  };
  PLIMSOLL_TRY(read(mark.first, mark.last));
  for (int tries = 0; tries < kTriesForPart && !doubtful.empty() && !AreWhole(parts, mark);
       ++tries) {
    for (const uint64_t position : std::set(doubtful)) PLIMSOLL_TRY(read(position, position));
  }
  if (!AreWhole(parts, mark))
    return absl::DataLossError(fmt::format("the stream {}: a file fails its checksum",
                                           files.NameOf(GenerationOf(mark.first))));
  std::string bytes;
  for (auto& [offset, part] : parts) bytes += std::exchange(part.second, {});
  return bytes;
}

}  // namespace plimsoll
