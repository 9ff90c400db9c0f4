#pragma once

#include <spdlog/logger.h>

#include "plimsoll/clients/cli/serve_command.h"

namespace plimsoll {

// Runs one server of a shard until SIGTERM or SIGINT. After losing the lease it joins again.
absl::Status ServeShard(ServeArguments arguments, spdlog::logger& log);

}  // namespace plimsoll
