#pragma once

#include "plimsoll/server/cluster/log_reader.h"
#include "plimsoll/server/cluster/stream.h"

// What a joining server checks of its shard's log. Each NATS server answers from its own copy, and
// the copies can differ in a few messages, so these try each in turn.
namespace plimsoll {

// Gets the cursor after each message, and the record that the message completes, if any.
using OnMessage =
    absl::FunctionRef<absl::Status(const Cursor&, const std::optional<std::string>& record)>;

// Reads all that one copy holds after `from`, through the generations.
absl::Status ReadLogFrom(Stream& log, const Cursor& from, Stream::Timeout timeout, OnMessage take);

// DataLoss if the log has lost its end since a folder read it up to `cursor`, unless another server
// that had read as far takes over within a few seconds.
absl::Status CheckLogStillHas(Stream& log, const Cursor& cursor, Stream::Timeout timeout);

// For a folder that has followed a wrong copy. It leaves `log` on a NATS server whose copy agrees
// with the primary from `from` on. DataLoss if there is none, or if that copy lacks a change that
// the folder's own server has answered.
absl::Status FindSoundCopy(Stream& log, const Cursor& from, const FolderPlace& folder,
                           Stream::Timeout timeout);

}  // namespace plimsoll
