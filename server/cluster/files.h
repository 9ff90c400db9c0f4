#pragma once

#include "plimsoll/server/cluster/entries.h"
#include "plimsoll/server/cluster/stream.h"

// A shard's two streams, and the snapshots and parcels in the second.
namespace plimsoll {

absl::StatusOr<std::unique_ptr<Stream>> OpenShardLog(const NatsOptions& options,
                                                     const std::string& shard, bool may_make);
absl::StatusOr<std::unique_ptr<Stream>> OpenShardFiles(const NatsOptions& options,
                                                       const std::string& shard, bool may_make);

absl::StatusOr<FileMark> PutFile(Stream& files, std::string_view bytes,
                                 SteadyClock::duration patience);
absl::StatusOr<std::string> GetFile(Stream& files, const FileMark& mark,
                                    SteadyClock::duration patience);

}  // namespace plimsoll
