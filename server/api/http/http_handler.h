#pragma once

#include "plimsoll/server/api/http/monitor_options.h"
#include "plimsoll/server/api/http/routes.h"

namespace plimsoll {

// The monitor without its network: it turns a request into a response. Thread-safe.
class HttpHandler {
 public:
  // The backend must have metrics, and a feed that keeps history. `peers` is null if the server is
  // not in a cluster.
  HttpHandler(const Backend& backend, MonitorOptions options, bool under_tls,
              std::shared_ptr<Peers> peers = nullptr);

  HttpResponse Answer(const HttpRequest& request) const;
  // Counts the error and makes its response. A `status` of zero takes the one for the error's code.
  HttpResponse Refuse(const absl::Status& error, int status = 0) const;

 private:
  HttpResponse Dispatch(const HttpRequest& request) const;
  absl::StatusOr<HttpResponse> AdmitAndRun(const HttpRoute& route, const HttpRequest& request,
                                           std::string_view query) const;
  // Answers the paths that need no token: /healthz and the page's files.
  std::optional<HttpResponse> Public(std::string_view path) const;

  const Backend backend_;

  MonitorOptions options_;
  const bool under_tls_;
  const std::shared_ptr<Peers> peers_;
};

}  // namespace plimsoll
