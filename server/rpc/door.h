#pragma once

#include <grpcpp/grpcpp.h>

#include <absl/functional/function_ref.h>

#include "plimsoll/server/access/gate.h"
#include "plimsoll/server/journal/store.h"
#include "plimsoll/server/rpc/seats.h"

namespace plimsoll {

// Cuts a long list of faults to what gRPC's trailers can carry.
grpc::Status ToGrpc(const absl::Status& status);

// The way to the book that every call takes. All that it points at must outlive it.
class Door {
 public:
  using Work = absl::FunctionRef<absl::Status(Book&, Caller&)>;

  Door(Book& book, Store* store, Gate& gate) : book_(book), store_(store), gate_(gate) {}

  // Runs `work` if the caller has one of the roles and is within its limits.
  grpc::Status Ask(const grpc::ServerContext* context, Roles allowed, Work work);
  // The same, and holds the answer until the change will last.
  grpc::Status Change(const grpc::ServerContext* context, Roles allowed, Work work);

  absl::Status Settle() const { return store_ != nullptr ? store_->Settle() : absl::OkStatus(); }
  absl::Status Confirm(const Caller& caller) const { return gate_.Confirm(caller); }
  Store* store() const { return store_; }  // null if nothing is kept
  Seats& seats() { return seats_; }

 private:
  absl::Status Admit(const grpc::ServerContext& context, Roles allowed, Work work);

  Book& book_;
  Store* store_;
  Gate& gate_;
  Seats seats_;
};

}  // namespace plimsoll
