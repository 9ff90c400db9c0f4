#pragma once

#include <optional>

#include "plimsoll/server/cluster/entries.h"

namespace plimsoll {

// The one rule by which every server reads a shard's log, and so the fence: an entry counts only if
// it has the next number, and is a claim or comes from the lease's holder. All else is void.
//
// So a copy counts once, nothing counts after a gap, a claim counts only if its author had read all
// before it, and after a claim the old primary's entries never count again.
//
// A NATS server that was a stream's leader when it failed can keep a few messages that the others
// never agreed to, in place of the right ones. A reader of that copy finds out from the primary's
// later entries, which say how far it has counted.
class LogReader {
 public:
  struct Taken {
    bool counts = false;
    std::optional<std::string> record;  // that it completes
  };

  explicit LogReader(const Cursor& from) : cursor_(from), between_records_(from) {}

  // The message after the cursor's. One that cannot be read is an error, since it might count. The
  // cursor may then be in the next generation, and the rest of the former one is void.
  absl::StatusOr<Taken> Take(std::string_view message);

  const Cursor& cursor() const { return cursor_; }
  // The last place to start again from.
  const Cursor& between_records() const { return between_records_; }

 private:
  Cursor cursor_;
  Cursor between_records_;
  std::string parts_;
};

// The error of a reader whose log is not the one that the primary has.
absl::Status Diverged();
absl::Status StreamHasLost(uint64_t position);

}  // namespace plimsoll
