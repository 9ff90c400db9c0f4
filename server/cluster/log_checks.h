#pragma once

#include "plimsoll/server/cluster/log_reader.h"
#include "plimsoll/server/cluster/stream.h"

// The checks that a joining server makes of its shard's log.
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

// Checks that a folder which has followed a wrong copy of the log can be set aside. Returns
// DataLoss if the log from `from` on contradicts its own primary, or lacks a change that the
// folder's server has answered. A contradiction is only Unavailable if another copy of the log may
// be right.
absl::Status CheckLogCanReplaceFolder(Stream& log, const Cursor& from, const FolderPlace& folder,
                                      Stream::Timeout timeout);

}  // namespace plimsoll
