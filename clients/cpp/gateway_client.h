#pragma once

#include <span>

#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/server/frames/messages.h"

namespace plimsoll {

// A client that sends orders over a server's binary gateway, which is faster than gRPC. Each call
// does what the call of the same name does in engine/book/book.h. Threads may share a client, but
// their calls then run one at a time. Connect one for each thread to have them run at once.
//
// The client sends heartbeats while it is idle. If a connection is lost, it connects again and
// resends the unanswered commands under the same ids. A call fails with Unavailable only when
// `timeout` passes with no answer, and its change may then have been made or not.
//
// In a cluster each command goes to the shard of its account. The client follows a takeover by a
// standby or the move of a code, and waits for twice `timeout`.
class GatewayClient {
 public:
  // `addresses` is a gateway's HOST:PORT, or shm:PATH for its shared memory, or several of these
  // with commas. The client keeps to the first that answers. If that server is in a cluster, the
  // client learns the other gateways from it.
  static absl::StatusOr<GatewayClient> Connect(std::string_view addresses,
                                               const ClientOptions& options = {});

  absl::StatusOr<Decision> CheckOrder(const Order& order, Figures figures = Figures::kAll) const;
  absl::StatusOr<Decision> PlaceOrder(const Order& order, Figures figures = Figures::kAll) const;
  absl::StatusOr<Decision> AmendOrder(const Amendment& amendment,
                                      Figures figures = Figures::kAll) const;
  absl::StatusOr<CancelResult> CancelOrder(const Cancellation& cancellation) const;
  absl::StatusOr<TradeResult> FillOrder(const Fill& fill) const;

  // Sends the commands in order without waiting for each answer, and returns one answer for each.
  // A command that the server rejects does not stop the rest. If the server cannot be reached,
  // every unanswered command gets that error.
  std::vector<absl::StatusOr<GatewayAnswer>> Pipeline(std::span<const GatewayCommand> commands,
                                                      Figures figures = Figures::kAll) const;

  // Counts the connections that have broken. With `cancel_on_disconnect`, a server may have
  // cancelled the session's orders each time, so reconcile whenever this has grown.
  uint64_t lost_connections() const;

 private:
  struct Shared;
  explicit GatewayClient(std::shared_ptr<Shared> shared) : shared_(std::move(shared)) {}

  template <typename Result>
  absl::StatusOr<Result> Call(const GatewayCommand& command, Figures figures = Figures::kAll) const;

  std::shared_ptr<Shared> shared_;
};

}  // namespace plimsoll
