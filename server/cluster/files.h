#pragma once

#include "plimsoll/server/cluster/entries.h"
#include "plimsoll/server/cluster/stream.h"

// A shard's log and its files, and the snapshots and parcels in the second.
namespace plimsoll {

absl::StatusOr<std::unique_ptr<Stream>> ConnectToLog(const NatsOptions& options,
                                                     const std::string& shard);
absl::StatusOr<std::unique_ptr<Stream>> ConnectToFiles(const NatsOptions& options,
                                                       const std::string& shard);

absl::StatusOr<FileMark> PutFile(Stream& files, uint64_t generation, std::string_view bytes,
                                 Stream::Timeout timeout);
absl::StatusOr<std::string> GetFile(Stream& files, const FileMark& mark, Stream::Timeout timeout);

}  // namespace plimsoll
