#pragma once

#include <grpcpp/grpcpp.h>

#include <absl/functional/function_ref.h>

#include "plimsoll/server/api/gateway/backend.h"
#include "plimsoll/server/api/grpc/call_limiter.h"
#include "plimsoll/server/journal/store.h"

namespace plimsoll {

class LimitFeed;

// Cuts a long list of faults to what gRPC's trailers can carry.
grpc::Status ToGrpc(const absl::Status& status);

// The way to the book that every call takes. All that it points at must outlive it.
class Door {
 public:
  using Work = absl::FunctionRef<absl::Status(Book&, Caller&)>;

  explicit Door(const Backend& backend, LimitFeed* feed = nullptr)
      : backend_(backend), feed_(feed) {}

  // Runs `work` if the caller has one of the roles and is within its limits.
  grpc::Status Ask(const grpc::ServerContext* context, Roles allowed, Work work);
  // The same, and holds the answer until the change will last.
  grpc::Status Change(const grpc::ServerContext* context, Roles allowed, Work work);

  // As Ask, for what a standby answers too.
  grpc::Status AskAnyServer(const grpc::ServerContext* context, Roles allowed, Work work);

  // For a stream that anyone may hold open. It is not metered, since the work of its whole life
  // would fall due as it ended.
  grpc::Status Watch(const grpc::ServerContext* context, Work work);

  absl::Status Settle() const;
  // A long call must check again that it may go on.
  absl::Status Confirm(const Caller& caller) const;
  absl::Status ConfirmToken(const Caller& caller) const { return backend_.gate.Confirm(caller); }
  Membership* membership() const { return backend_.membership; }
  Store* store() const { return backend_.store; }
  Metrics* metrics() const { return backend_.metrics; }
  LimitFeed* feed() const { return feed_; }
  CallLimiter& limiter() { return limiter_; }

 private:
  grpc::Status Conclude(const absl::Status& status) const;
  absl::Status Admit(const grpc::ServerContext& context, Roles allowed, Work work);
  absl::Status Serve(const grpc::ServerContext& context, Roles allowed, Work work);

  const Backend backend_;
  LimitFeed* const feed_;
  CallLimiter limiter_;
};

}  // namespace plimsoll
