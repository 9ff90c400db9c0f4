#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>

#include "plimsoll/engine/book/book.h"
#include "plimsoll/server/api/gateway/gateway_options.h"
#include "plimsoll/server/api/http/monitor_options.h"
#include "plimsoll/server/common/address.h"
#include "plimsoll/server/common/tls.h"

namespace plimsoll {

class Membership;
class Store;

struct ServerOptions {
  std::string listen{kDefaultAddress};  // port 0 takes a free one
  // Any address but loopback needs both TLS and tokens, or else this.
  bool allow_unauthenticated = false;
  TlsFiles tls;                  // with an authority, every caller needs a certificate from it
  std::filesystem::path tokens;  // without it, every caller is the operator
  size_t max_connections = 1'024;
  size_t max_connections_per_address = 0;  // zero for 64 with tokens, and no limit without
  GatewayOptions gateway;
  Store* store = nullptr;  // that the book is attached to, if any
  std::function<void(const std::string&)> warn = [](const std::string& /*warning*/) {};
  MonitorOptions monitor;
  std::vector<Decimal> warn_at = {Decimal(75), Decimal(90)};  // percent of use
  Membership* membership = nullptr;                           // in a cluster
};

// Serves a book over gRPC, with reflection and the health service, and perhaps through the binary
// gateway and the monitor too, until it is destroyed.
class Server {
 public:
  static absl::Status CheckOptions(const ServerOptions& options);
  // The book and its store must outlive the server.
  static absl::StatusOr<std::unique_ptr<Server>> Start(Book& book, const ServerOptions& options);

  struct Running;
  explicit Server(std::unique_ptr<Running> running);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  // Gives calls in progress two seconds, and then cancels them.
  ~Server();

  std::string address() const;
  // Each is empty if it has none.
  std::string gateway_address() const;
  std::string monitor_url() const;

 private:
  std::unique_ptr<Running> running_;
};

}  // namespace plimsoll
