#pragma once

#include "plimsoll/server/api/http/routes.h"

namespace plimsoll {

// A line of JSON for each batch of limits. An error is the last.
absl::StatusOr<HttpResponse> WatchLimits(const HttpCall& call);

}  // namespace plimsoll
