#pragma once

#include <span>

#include "plimsoll/server/api/commands/call_context.h"
#include "plimsoll/server/api/commands/rules.h"
#include "plimsoll/server/api/http/http_text.h"
#include "plimsoll/server/api/http/parameters.h"
#include "plimsoll/server/api/http/peers.h"
#include "plimsoll/server/feed/limit_feed.h"

namespace plimsoll {

// An HTTP request that has been admitted. Its backend always has metrics and a feed.
struct HttpCall : CallContext {
  // Returns the caller's view of the cluster, or null if the server is not in one.
  absl::StatusOr<std::shared_ptr<const ClusterReader>> Cluster() const {
    if (peers == nullptr) return nullptr;
    return peers->ReaderFor(std::string(backend.authenticator.asks_for_tokens() ? token : ""),
                            caller);
  }

  std::shared_ptr<Caller> shared_caller;  // A response that outlasts the call holds on to this.
  Parameters parameters;
  std::string_view body;
  std::string_view token;
  Peers* peers = nullptr;
};

// Binds a path to the command whose rules admit it. No route changes the book.
struct HttpRoute {
  std::string_view method;
  std::string_view path;
  const CommandRules& command;
  std::vector<std::string> parameters;  // The query string may have only these.
  absl::StatusOr<HttpResponse> (*answer)(const HttpCall&);
};

std::span<const HttpRoute> HttpRoutes();

}  // namespace plimsoll
