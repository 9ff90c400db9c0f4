#pragma once

#include <optional>

#include "plimsoll/server/cluster/entries.h"

namespace plimsoll {

// Reads a shard's log by the one rule that all servers share, which fences off a deposed primary:
// an entry counts only if it has the next number, and either is a claim or comes from the lease's
// holder. Every other entry is ignored.
//
// So a duplicate counts once, nothing counts after a gap, a claim counts only if its author had
// read all before it, and after a claim the old primary's entries never count again.
//
// A NATS server that fails while it is a stream's leader can keep a few messages that the others
// never agreed to, in place of the right ones. A reader of that copy finds out from the primary's
// later entries, which say how far the primary has counted. Not thread-safe.
class LogReader {
 public:
  struct Taken {
    bool counts = false;
    std::optional<std::string> record;  // This is set if the entry completes a journal record.
  };

  explicit LogReader(const Cursor& from) : cursor_(from), between_records_(from) {}

  // Takes the message at the position after the cursor's. A message that cannot be decoded is an
  // error, since it might count. If the cursor moves to the next generation, the caller must skip
  // the remaining messages of the old one.
  absl::StatusOr<Taken> Take(std::string_view message);

  const Cursor& cursor() const { return cursor_; }
  // Returns the latest cursor that is not in the middle of a record's parts. Only such a cursor is
  // safe to store and resume from.
  const Cursor& between_records() const { return between_records_; }

 private:
  Cursor cursor_;
  Cursor between_records_;
  std::string parts_;  // This gathers the pieces of a record until its last one comes.
};

// The error for a reader whose copy of the log differs from the primary's.
absl::Status Diverged();
// The DataLoss error for a log that no longer has what a data folder read at `position`.
absl::Status StreamHasLost(uint64_t position);

}  // namespace plimsoll
