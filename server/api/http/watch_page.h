#pragma once

#include "plimsoll/server/api/http/routes.h"

namespace plimsoll {

// Answers /api/v1/watch with a line of JSON for each batch of limits. An error is the last line.
absl::StatusOr<HttpResponse> WatchLimits(const HttpCall& call);

}  // namespace plimsoll
