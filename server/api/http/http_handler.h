#pragma once

#include "plimsoll/server/api/http/monitor_options.h"
#include "plimsoll/server/api/http/routes.h"

namespace plimsoll {

// The monitor with no network: a request in, a response out. Thread-safe.
class HttpHandler {
 public:
  // The backend needs its metrics, and the feed its history.
  HttpHandler(const Backend& backend, LimitFeed& feed, MonitorOptions options, bool under_tls,
              std::shared_ptr<Peers> peers = nullptr);

  HttpResponse Answer(const HttpRequest& request) const;
  HttpResponse Refuse(const absl::Status& error, int status = 0) const;

 private:
  HttpResponse Dispatch(const HttpRequest& request) const;
  absl::StatusOr<HttpResponse> Admit(const HttpRoute& route, const HttpRequest& request,
                                     std::string_view query) const;
  std::optional<HttpResponse> Public(std::string_view path) const;

  const Backend backend_;
  LimitFeed& feed_;
  MonitorOptions options_;
  const bool under_tls_;
  const std::shared_ptr<Peers> peers_;
};

}  // namespace plimsoll
