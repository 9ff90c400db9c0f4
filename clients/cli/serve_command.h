#pragma once

#include "plimsoll/server/app/serve.h"

namespace plimsoll {

struct ServeArguments : ServeOptions {
  size_t max_accounts = 0;  // Zero allows as many as fit in a third of the usable memory.
  size_t max_open_orders = 100'000;
  bool json = false;
};

// Runs the server, prints where it listens, and returns after SIGTERM or SIGINT.
absl::Status RunServe(const ServeArguments& arguments);

}  // namespace plimsoll
