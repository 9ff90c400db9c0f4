#include "plimsoll/server/api/http/monitor.h"

namespace plimsoll {

absl::Status Monitor::CheckOptions(const MonitorOptions& options) {
  for (const std::string& host : options.hosts) {
    if (!Address::Parse(host + ":80").ok())
      return BadInput("--http-host: {} is not a name alone, as in risk.example", Quote(host));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<Monitor>> Monitor::Start(const Backend& backend,
                                                        std::shared_ptr<Peers> peers,
                                                        const MonitorOptions& options,
                                                        const TlsTexts& tls,
                                                        ConnectionLimits limits) {
  PLIMSOLL_ASSIGN(const Address address, Address::Parse(options.listen));
  PLIMSOLL_ASSIGN(const std::shared_ptr<TlsContext> context, ServerContextOf(tls));
  auto monitor = std::make_unique<Monitor>(
      HttpHandler(backend, options, context != nullptr, std::move(peers)), context);
  PLIMSOLL_ASSIGN(monitor->listener_, Listener::Open(address, limits));
  monitor->listener_->Start(std::bind_front(&Monitor::Accept, monitor.get()));
  return monitor;
}

std::string Monitor::url() const {
  return fmt::format("{}://{}/", tls_ ? "https" : "http", listener_->address().ToString());
}

void Monitor::Accept(int socket) {
  connections_.remove_if(std::mem_fn(&HttpConnection::has_ended));
  try {
    connections_.emplace_back(handler_, tls_, socket);
  } catch (const std::exception& error) {
    // The process has run out of threads or descriptors. That must not stop the trading.
    const Descriptor closed(socket);
    handler_.Refuse(absl::ResourceExhaustedError(error.what()));
  }
}

}  // namespace plimsoll
