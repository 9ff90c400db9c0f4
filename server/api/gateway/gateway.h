#pragma once

#include <thread>

#include "plimsoll/server/access/listener.h"
#include "plimsoll/server/api/gateway/gateway_options.h"
#include "plimsoll/server/api/gateway/session.h"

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
      : setting_{backend, *settler_, std::move(tls)} {}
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
  void Hand(int socket);

  std::unique_ptr<EventLoop> settler_ = std::make_unique<EventLoop>(false);
  std::jthread settling_;
  const Session::Setting setting_;
  std::vector<std::unique_ptr<Worker>> workers_;
  size_t handed_ = 0;
  std::unique_ptr<Listener> listener_;
};

}  // namespace plimsoll
