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

class Authenticator;
class Membership;
class Store;

struct ServerOptions {
  std::string listen{kDefaultAddress};  // gRPC listens here. Port 0 takes a free port.
  // An address beyond loopback needs both TLS and tokens, unless this is set.
  bool allow_unauthenticated = false;
  TlsFiles tls;  // If it has an authority, every caller needs a certificate signed by it.
  std::filesystem::path tokens;  // Without this file, every caller is the operator.
  size_t max_connections = 1'024;
  size_t max_connections_per_address = 0;  // Zero means 64 with tokens, and no limit without.
  GatewayOptions gateway;
  Store* store = nullptr;  // This is the store that the book is attached to, if there is one.
  std::function<void(const std::string&)> warn = [](const std::string& /*warning*/) {};
  MonitorOptions monitor;
  // Watchers are warned when a code has used these percentages of its funds.
  std::vector<Decimal> warn_at = {Decimal(75), Decimal(90)};
  Membership* membership = nullptr;  // This is null outside a cluster.
  // After a restart, a takeover or a move, a session that cancels on disconnect has this long to
  // come back.
  std::chrono::milliseconds session_grace = std::chrono::seconds(10);
};

// What a server's TLS files and tokens file hold.
struct ServerAccess {
  TlsTexts tls;
  std::shared_ptr<Authenticator> authenticator;
};

// Serves a book until it is destroyed: over gRPC always, and through the binary gateway and the
// HTTP monitor if the options give them an address.
class Server {
 public:
  // Checks the options, and reads the files that they name.
  static absl::StatusOr<ServerAccess> CheckOptions(const ServerOptions& options);
  // The book, its store and its membership must outlive the server.
  static absl::StatusOr<std::unique_ptr<Server>> Start(Book& book, const ServerOptions& options);
  // Starts with what CheckOptions returned for these options, so the files are not read again.
  static absl::StatusOr<std::unique_ptr<Server>> Start(Book& book, const ServerOptions& options,
                                                       const ServerAccess& access);

  struct Running;
  explicit Server(std::unique_ptr<Running> running);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  // Gives calls in progress two seconds, and then cancels them.
  ~Server();

  std::string address() const;
  // These are empty if the server has no such gateway, or no monitor.
  std::string gateway_address() const;
  std::string shared_memory_address() const;
  std::string monitor_url() const;

 private:
  std::unique_ptr<Running> running_;
};

}  // namespace plimsoll
