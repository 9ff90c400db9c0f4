#pragma once

#include "plimsoll/server/access/caller.h"
#include "plimsoll/server/feed/limit_feed.h"

namespace plimsoll {

// A code's limit through the day, and its refusals.
absl::StatusOr<std::string> DayJson(LimitFeed& feed, const Caller& caller, const AccountId& code);

}  // namespace plimsoll
