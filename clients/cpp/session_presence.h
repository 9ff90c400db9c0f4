#pragma once

#include <thread>

#include "plimsoll/clients/cpp/gateway_connection.h"

namespace plimsoll {

// Keeps a session connected to one server that the client has no other connection to. If that
// server takes over, or gets a code with the session's orders, it then knows that the client lives.
// It has a thread of its own, so that a dead server holds nothing up.
class SessionPresence {
 public:
  // It adds one to `lost_connections`, which must outlive it, each time that its connection breaks.
  SessionPresence(Address server, const ClientOptions& options, std::shared_ptr<TlsContext> tls,
                  std::atomic<uint64_t>& lost_connections);

  // While the client's own connection to the server is open, this one is closed.
  void SetWanted(bool wanted) { is_wanted_ = wanted; }

 private:
  absl::Status KeepUp();

  const Address server_;
  const std::string token_;
  const SessionTerms session_;
  const std::shared_ptr<TlsContext> tls_;
  std::atomic<uint64_t>& lost_connections_;
  std::atomic<bool> is_wanted_ = true;
  std::unique_ptr<GatewayConnection> connection_;
  std::jthread thread_;
};

}  // namespace plimsoll
