#pragma once

#include "plimsoll/server/access/caller.h"
#include "plimsoll/server/feed/limit_feed.h"

namespace plimsoll {

// Returns the JSON document of /api/v1/day: a code's limit through the day, its last refusals and
// flagged fills, and its calls.
absl::StatusOr<std::string> DayJson(LimitFeed& feed, const Caller& caller, const AccountId& code);

}  // namespace plimsoll
