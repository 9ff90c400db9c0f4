#pragma once

#include <absl/container/node_hash_map.h>

#include "plimsoll/engine/ledger/facts.h"

namespace plimsoll {

// Says that a mass cancellation which names no account has been through every code.
struct BookCancellation {
  MassCancellation command;
  size_t cancelled_orders = 0;
};

// Keeps the recent BookCancellations, to answer their retries. Not thread-safe.
struct CancellationLog {
  void Add(const BookCancellation& done) { entries[done.command.id] = {done}; }
  // Drops the entries that were already here at the previous call.
  void Forget() {
    absl::erase_if(entries, [](const auto& entry) { return entry.second.aged; });
    for (auto& [id, entry] : entries) entry.aged = true;
  }

  RememberedById<BookCancellation> entries;
};

}  // namespace plimsoll
