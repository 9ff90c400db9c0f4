#pragma once

#include <span>

#include "plimsoll/server/api/gateway/backend.h"
#include "plimsoll/server/api/http/http_text.h"
#include "plimsoll/server/api/http/parameters.h"
#include "plimsoll/server/api/http/peers.h"
#include "plimsoll/server/feed/limit_feed.h"

namespace plimsoll {

// A request that has been let in.
struct HttpCall {
  // As the visitor sees it. Empty if the server stands alone.
  absl::StatusOr<std::optional<Client>> Cluster() const {
    if (peers == nullptr) return std::nullopt;
    return peers->ClientFor(std::string(backend.gate.asks_for_tokens() ? token : ""), *caller);
  }

  const Backend& backend;  // with its metrics
  LimitFeed& feed;
  std::shared_ptr<Caller> caller;
  Parameters parameters;
  std::string_view body;
  std::string_view token;
  Peers* peers = nullptr;
};

// None changes anything.
struct HttpRoute {
  std::string_view method;
  std::string_view path;
  Roles allowed;
  std::vector<std::string> parameters;
  absl::StatusOr<HttpResponse> (*answer)(const HttpCall&);
};

std::span<const HttpRoute> HttpRoutes();

}  // namespace plimsoll
