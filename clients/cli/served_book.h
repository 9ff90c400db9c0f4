#pragma once

#include "plimsoll/clients/cli/serve_command.h"
#include "plimsoll/server/journal/store.h"

namespace plimsoll {

// Null without --data.
absl::StatusOr<std::unique_ptr<Store>> OpenStore(const ServeArguments& arguments);

// The one in the store, or else an empty one on --market.
absl::StatusOr<std::unique_ptr<Book>> OpenServedBook(const ServeArguments& arguments, Store* store);

// A shard's backup may hold a code in the middle of a move, which a server alone cannot finish.
absl::Status KeepLeavingCodes(const ServeArguments& arguments, Book& book);

absl::StatusOr<StoreOptions> StoreOptionsOf(const ServeArguments& arguments);
BookOptions BookOptionsOf(const ServeArguments& arguments);

}  // namespace plimsoll
