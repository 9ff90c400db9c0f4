#pragma once

#include <list>

#include "plimsoll/server/access/listener.h"
#include "plimsoll/server/api/http/connection.h"

// This folder is the monitor: the web page, the JSON routes behind it, and the metrics. Monitor
// accepts connections, HttpConnection reads and writes each one, and HttpHandler checks a request
// and has it admitted. routes.cc binds each path to a row of the table of commands. In a cluster
// the questions go on to the shards through peers.h.
namespace plimsoll {

// Serves the page, its routes and the metrics over HTTP until it is destroyed.
class Monitor {
 public:
  static constexpr size_t kMostConnections = 128;
  // Each connection takes one descriptor for its socket, and three for its event loop.
  static constexpr size_t kDescriptorsOfConnection = 4;

  static absl::Status CheckOptions(const MonitorOptions& options);
  // The backend must have metrics, and a feed that keeps history. Close the feed before destroying
  // the monitor, so that its streams end at once. `peers` is null outside a cluster.
  static absl::StatusOr<std::unique_ptr<Monitor>> Start(const Backend& backend,
                                                        std::shared_ptr<Peers> peers,
                                                        const MonitorOptions& options,
                                                        const TlsTexts& tls,
                                                        ConnectionLimits limits);

  Monitor(HttpHandler handler, std::shared_ptr<TlsContext> tls)
      : handler_(std::move(handler)), tls_(std::move(tls)) {}

  std::string url() const;

 private:
  void Accept(int socket);

  const HttpHandler handler_;
  const std::shared_ptr<TlsContext> tls_;
  std::list<HttpConnection> connections_;  // Only the listener's thread uses this.
  std::unique_ptr<Listener> listener_;
};

}  // namespace plimsoll
