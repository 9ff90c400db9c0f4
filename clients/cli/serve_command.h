#pragma once

#include <filesystem>

#include "plimsoll/server/rpc/server.h"

namespace plimsoll {

struct ServeArguments {
  std::filesystem::path market;
  ServerOptions server;
  size_t max_accounts = 0;
  bool json = false;
};

// Returns after SIGTERM or SIGINT.
absl::Status RunServe(const ServeArguments& arguments);

}  // namespace plimsoll
