#pragma once

#include <spdlog/logger.h>

#include "plimsoll/server/app/serve.h"

namespace plimsoll {

// Runs one server of a shard until SIGTERM or SIGINT. After losing the lease it joins again, and
// then reads the TLS files and the tokens anew; `access` is for its first start.
absl::Status ServeShard(ServeOptions options, const ServerAccess& access, spdlog::logger& log);

}  // namespace plimsoll
