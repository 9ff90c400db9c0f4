#pragma once

#include <thread>

#include "plimsoll/server/access/listener.h"
#include "plimsoll/server/api/gateway/gateway_options.h"
#include "plimsoll/server/api/gateway/session.h"

// This folder serves the order commands over the binary protocol of docs/gateway.md. BinaryGateway
// owns the listener and the threads. A Session moves one connection's bytes and waits for the
// journal, and its FrameHandler runs each frame through the table of commands.
namespace plimsoll {

// Serves the binary protocol until it is destroyed. Connections go to its threads in turn, and the
// thread that reads a frame answers it.
class BinaryGateway {
 public:
  static absl::Status CheckOptions(const GatewayOptions& options);

  static absl::StatusOr<std::unique_ptr<BinaryGateway>> Start(const Backend& backend,
                                                              const GatewayOptions& options,
                                                              const TlsTexts& tls,
                                                              ConnectionLimits limits);

  BinaryGateway(const Backend& backend, std::shared_ptr<TlsContext> tls)
      : shared_{backend, *journal_waiter_, std::move(tls)} {}
  BinaryGateway(const BinaryGateway&) = delete;
  BinaryGateway& operator=(const BinaryGateway&) = delete;
  ~BinaryGateway();

  const Address& address() const { return listener_->address(); }

 private:
  struct Worker {
    explicit Worker(bool spins) : loop(spins) {}

    EventLoop loop;
    std::vector<std::weak_ptr<Session>> sessions;
    std::jthread thread;
  };

  void AddWorker(bool spins, std::optional<int> cpu);
  void Assign(int socket);  // Gives a new connection to the next worker.

  std::unique_ptr<EventLoop> journal_waiter_ = std::make_unique<EventLoop>(false);
  std::jthread journal_thread_;
  const Session::Shared shared_;
  std::vector<std::unique_ptr<Worker>> workers_;
  size_t assigned_ = 0;
  std::unique_ptr<Listener> listener_;
};

}  // namespace plimsoll
