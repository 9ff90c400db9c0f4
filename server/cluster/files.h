#pragma once

#include "plimsoll/server/cluster/entries.h"
#include "plimsoll/server/cluster/stream.h"

// A shard has two streams: its log, and its files. The files are its snapshots and the codes that
// are moving to another shard, each cut into messages.
namespace plimsoll {

absl::StatusOr<std::unique_ptr<Stream>> ConnectToLog(const NatsOptions& options,
                                                     const std::string& shard);
absl::StatusOr<std::unique_ptr<Stream>> ConnectToFiles(const NatsOptions& options,
                                                       const std::string& shard);

// Appends `bytes` to that generation in parts, and returns where they lie.
absl::StatusOr<FileMark> PutFile(Stream& files, uint64_t generation, std::string_view bytes,
                                 Stream::Timeout timeout);
// Reads a file back, skipping repeated parts and those of other files. A wrong checksum is
// DataLoss.
absl::StatusOr<std::string> GetFile(Stream& files, const FileMark& mark, Stream::Timeout timeout);

}  // namespace plimsoll
