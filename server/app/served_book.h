#pragma once

#include <spdlog/logger.h>

#include "plimsoll/server/app/serve.h"
#include "plimsoll/server/journal/store.h"

// Opens the store and the book that a server starts with.
namespace plimsoll {

// Returns null if the server runs without --data.
absl::StatusOr<std::unique_ptr<Store>> OpenStore(const ServeOptions& options);

// Returns the book in the store, or else an empty book on --market. `store` may be null.
absl::StatusOr<std::unique_ptr<Book>> OpenServedBook(const ServeOptions& options, Store* store);

// Takes back, with a warning, each code that was moving to another shard. A shard's backup may hold
// such a code, and a server outside a cluster cannot finish the move.
absl::Status KeepLeavingCodes(const ServeOptions& options, Book& book);

absl::StatusOr<StoreOptions> StoreOptionsOf(const ServeOptions& options);

// Logs the market, where the book is kept, and what an answered change survives.
void LogStart(const ServeOptions& options, const Book& book, spdlog::logger& log);

}  // namespace plimsoll
