#pragma once

#include <string>
#include <vector>

#include "plimsoll/server/api/http/http_text.h"

// What keeps another site from using a visitor's browser, also where no token is asked for.
namespace plimsoll {

// A site can point its own name at this address, and its scripts would then count as ours. Under
// TLS the certificate prevents that. Without, the name must be an IP address, localhost or one of
// these.
absl::Status CheckHost(const HttpRequest& request, const std::vector<std::string>& names);

// Refuses what a browser says it sends for another site.
absl::Status CheckSameOrigin(const HttpRequest& request);

}  // namespace plimsoll
