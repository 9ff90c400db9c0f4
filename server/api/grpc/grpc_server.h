#pragma once

#include <memory>

#include "plimsoll/server/api/commands/backend.h"
#include "plimsoll/server/common/tls.h"

// This folder serves the table of commands over gRPC. services.cc registers each row as an RPC.
// For each call, GrpcDispatcher has the caller admitted, and answer.h reads the request, runs the
// handler and writes the result. The other files deal with what comes or goes as a stream.
namespace plimsoll {

// Serves gRPC, with reflection and the health service, on the sockets that it is given. It does not
// listen itself, because gRPC's own listener cannot limit the number of connections.
class GrpcServer {
 public:
  static absl::StatusOr<std::unique_ptr<GrpcServer>> Start(const Backend& backend,
                                                           const TlsTexts& tls);

  explicit GrpcServer(const Backend& backend);
  GrpcServer(const GrpcServer&) = delete;
  GrpcServer& operator=(const GrpcServer&) = delete;
  // Gives calls in progress two seconds, and then cancels them. Accept must no longer be called.
  ~GrpcServer();

  // Takes over a connected socket. Only one thread may call this.
  void Accept(int socket);
  // Sets what the health service says of the server as a whole, and of the gateway's and the
  // operator's services. The other services always show as serving.
  void SetHealth(bool serving);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace plimsoll
