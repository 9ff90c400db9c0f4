#pragma once

#include <string>
#include <vector>

#include "plimsoll/server/api/http/http_text.h"

// These checks keep another web site from reaching the monitor through a user's browser, even on a
// server that asks for no token.
namespace plimsoll {

// Guards against DNS rebinding: a site can point its own name at this address, and a browser would
// then treat its scripts as the monitor's. Under TLS the certificate prevents that. Without TLS,
// the Host header must be an IP address, localhost or one of `names`.
absl::Status CheckHost(const HttpRequest& request, const std::vector<std::string>& names);

// Refuses a request if the browser says that another site made it.
absl::Status CheckSameOrigin(const HttpRequest& request);

}  // namespace plimsoll
