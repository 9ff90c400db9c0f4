#pragma once

#include <list>

#include "plimsoll/server/access/listener.h"
#include "plimsoll/server/api/http/connection.h"

namespace plimsoll {

// Serves the page, its routes and the metrics over HTTP until it is destroyed.
class Monitor {
 public:
  static constexpr size_t kMostConnections = 128;
  static constexpr size_t kDescriptorsOfConnection = 4;  // its socket, and its loop's

  static absl::Status CheckOptions(const MonitorOptions& options);
  // The feed must outlive it, and be closed first if its streams are to end at once.
  static absl::StatusOr<std::unique_ptr<Monitor>> Start(const Backend& backend, LimitFeed& feed,
                                                        std::shared_ptr<Peers> peers,
                                                        const MonitorOptions& options,
                                                        const TlsTexts& tls,
                                                        ConnectionLimits limits);

  Monitor(HttpHandler handler, std::shared_ptr<TlsContext> tls)
      : handler_(std::move(handler)), tls_(std::move(tls)) {}

  std::string url() const;

 private:
  void Hand(int socket);

  const HttpHandler handler_;
  const std::shared_ptr<TlsContext> tls_;
  std::list<HttpConnection> connections_;  // the listener's thread's
  std::unique_ptr<Listener> listener_;
};

}  // namespace plimsoll
