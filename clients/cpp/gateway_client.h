#pragma once

#include <span>

#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/server/frames/messages.h"

namespace plimsoll {

// Orders through a server's binary gateway. The calls mean what they do on Book. Threads may share
// one, and then take turns; give each its own to have them run at once.
//
// It keeps the connection alive. If that is lost it connects again, and sends what had no answer
// under the same ids, until `timeout` passes with no progress. Only then is it Unavailable, and the
// change may or may not have been made. In a cluster it sends each command to its account's shard,
// follows a takeover or a move, and waits twice as long.
class GatewayClient {
 public:
  // `addresses` is HOST:PORT, or several with commas. The first that answers is used from then on,
  // or tells of the rest of its cluster.
  static absl::StatusOr<GatewayClient> Connect(std::string_view addresses,
                                               const ClientOptions& options = {});

  absl::StatusOr<Decision> CheckOrder(const Order& order, Figures figures = Figures::kAll) const;
  absl::StatusOr<Decision> PlaceOrder(const Order& order, Figures figures = Figures::kAll) const;
  absl::StatusOr<Decision> AmendOrder(const Amendment& amendment,
                                      Figures figures = Figures::kAll) const;
  absl::StatusOr<CancelResult> CancelOrder(const Cancellation& cancellation) const;
  absl::StatusOr<TradeResult> FillOrder(const Fill& fill) const;

  // Runs them in order, without waiting for each answer. An error in one does not stop the rest.
  std::vector<absl::StatusOr<GatewayAnswer>> Pipeline(std::span<const GatewayCommand> commands,
                                                      Figures figures = Figures::kAll) const;

 private:
  struct Shared;
  explicit GatewayClient(std::shared_ptr<Shared> shared) : shared_(std::move(shared)) {}

  template <typename Result>
  absl::StatusOr<Result> Call(const GatewayCommand& command, Figures figures = Figures::kAll) const;

  std::shared_ptr<Shared> shared_;
};

}  // namespace plimsoll
