#pragma once

#include "plimsoll/server/cluster/entries.h"
#include "plimsoll/server/journal/history.h"

namespace plimsoll {

// Reads the folder's Unconfirmed records. There are none if its server has never synced as a
// primary.
inline absl::StatusOr<Unconfirmed> ReadUnconfirmed(DatabaseView view) {
  PLIMSOLL_ASSIGN(const std::optional<std::string> bytes, view.Find(kUnconfirmedKey));
  return bytes ? DecodeMessage<Unconfirmed>(*bytes) : Unconfirmed();
}

// Returns those unconfirmed records that come right after the journal's last record. There are none
// if the journal has gone another way, as it does when another primary takes over.
inline absl::StatusOr<std::vector<std::string>> RecordsThatFollow(DatabaseView journal,
                                                                  const Unconfirmed& unconfirmed) {
  PLIMSOLL_ASSIGN(const uint64_t last, LastSequence(journal));
  const std::vector<std::string>& records = unconfirmed.records;
  if (last + 1 < unconfirmed.first || last + 1 >= unconfirmed.first + records.size())
    return std::vector<std::string>();
  const auto next = records.begin() + static_cast<std::ptrdiff_t>(last + 1 - unconfirmed.first);
  if (next != records.begin()) {
    PLIMSOLL_ASSIGN(const std::optional<std::string> own, journal.Find(RecordKey(last)));
    if (own && *own != *std::prev(next)) return std::vector<std::string>();
  }
  return std::vector(next, records.end());
}

}  // namespace plimsoll
