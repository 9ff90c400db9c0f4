#pragma once

#include <atomic>
#include <deque>
#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>

#include "plimsoll/server/access/listener.h"
#include "plimsoll/server/api/gateway/gateway_options.h"
#include "plimsoll/server/api/gateway/session.h"
#include "plimsoll/server/frames/link.h"

// This folder serves the order commands over the binary protocol of docs/gateway.md. BinaryGateway
// owns the listeners and the threads. A Session moves one connection's bytes and waits for the
// journal, and its FrameHandler runs each frame through the table of commands.
namespace plimsoll {

// Serves the binary protocol until it is destroyed. Each session has a thread of its own, so one
// that waits for a slow code, for the disk or for its client holds up no other.
class BinaryGateway {
 public:
  static absl::Status CheckOptions(const GatewayOptions& options);
  static absl::StatusOr<std::unique_ptr<BinaryGateway>> Start(const Backend& backend,
                                                              const GatewayOptions& options,
                                                              const TlsTexts& tls,
                                                              ConnectionLimits limits);

  BinaryGateway(const Backend& backend, GatewayOptions options, std::shared_ptr<TlsContext> tls);
  BinaryGateway(const BinaryGateway&) = delete;
  BinaryGateway& operator=(const BinaryGateway&) = delete;
  ~BinaryGateway();

  // These are empty if the gateway is not served that way.
  std::string tcp_address() const;
  std::string shared_memory_address() const;

 private:
  // Where sessions run: on one core, or anywhere.
  struct Seat {
    std::optional<int> cpu;
    std::atomic<int> sessions = 0;
  };
  struct SessionThread {
    std::atomic<bool> has_ended = false;
    std::jthread thread;
  };

  void Take(Carrier carrier, int socket);
  void Serve(Carrier carrier, Descriptor socket, const Seat& seat,
             const std::stop_token& stop) const;

  const Backend backend_;
  const GatewayOptions options_;
  const std::shared_ptr<TlsContext> tls_;
  std::deque<Seat> seats_;
  std::mutex threads_mutex_;
  std::list<SessionThread> threads_;
  std::unique_ptr<Listener> tcp_listener_;
  std::unique_ptr<Listener> local_listener_;
};

}  // namespace plimsoll
