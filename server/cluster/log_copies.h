#pragma once

#include "plimsoll/server/cluster/log_reader.h"
#include "plimsoll/server/cluster/stream.h"

// The checks that a joining server makes of its shard's log. Each NATS server answers from its own
// copy of the log, and the copies can differ in a few messages, so the checks try each in turn.
namespace plimsoll {

// Receives the cursor after each message, and the record that the message completes, if any.
using OnMessage =
    absl::FunctionRef<absl::Status(const Cursor&, const std::optional<std::string>& record)>;

// Reads the log from the cursor `from` to its current end, following it into later generations.
absl::Status ReadLogFrom(Stream& log, const Cursor& from, Stream::Timeout timeout, OnMessage take);

// Checks that the log still has what a folder read from it, up to `cursor`. If it seems not to,
// this waits a few seconds for a takeover by a server that had read as far, which proves that
// nothing is lost. Failing that, it returns DataLoss.
absl::Status CheckLogStillHas(Stream& log, const Cursor& cursor, Stream::Timeout timeout);

// Finds a NATS server whose copy agrees with the primary from `from` on, and leaves `log` connected
// to it. It is for a folder that has followed a wrong copy. Returns DataLoss if there is no such
// copy, or if that copy lacks a change that the folder's own server has answered.
absl::Status FindSoundCopy(Stream& log, const Cursor& from, const FolderPlace& folder,
                           Stream::Timeout timeout);

}  // namespace plimsoll
