#pragma once

#include <memory>
#include <string>

#include "plimsoll/engine/book/book.h"
#include "plimsoll/server/wire/address.h"

namespace plimsoll {

struct ServerOptions {
  std::string listen{kDefaultAddress};  // port 0 takes a free one
  // There is no TLS or sign-in, so any address but loopback needs this.
  bool allow_unauthenticated = false;
};

// Serves a book over gRPC, with reflection and the health service, until it is destroyed.
class Server {
 public:
  static absl::Status CheckOptions(const ServerOptions& options);
  // The book must outlive the server.
  static absl::StatusOr<std::unique_ptr<Server>> Start(Book& book, const ServerOptions& options);

  struct Running;
  explicit Server(std::unique_ptr<Running> running);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  // Gives calls in progress two seconds, and then cancels them.
  ~Server();

  std::string address() const;

 private:
  std::unique_ptr<Running> running_;
};

}  // namespace plimsoll
