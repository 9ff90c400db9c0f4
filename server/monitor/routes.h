#pragma once

#include <span>

#include "plimsoll/server/feed/limit_feed.h"
#include "plimsoll/server/gateway/backend.h"
#include "plimsoll/server/monitor/http_text.h"
#include "plimsoll/server/monitor/parameters.h"

namespace plimsoll {

// A request that has been let in.
struct Visit {
  const Backend& backend;  // with its metrics
  LimitFeed& feed;
  std::shared_ptr<Caller> caller;
  Parameters parameters;
  std::string_view body;
};

// None changes anything.
struct HttpRoute {
  std::string_view method;
  std::string_view path;
  Roles allowed;
  std::vector<std::string> parameters;
  absl::StatusOr<HttpResponse> (*answer)(const Visit&);
};

std::span<const HttpRoute> HttpRoutes();

}  // namespace plimsoll
