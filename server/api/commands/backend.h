#pragma once

#include "plimsoll/engine/book/book.h"
#include "plimsoll/server/access/authenticator.h"
#include "plimsoll/server/access/membership.h"
#include "plimsoll/server/metrics/metrics.h"

namespace plimsoll {

class LimitFeed;
class SessionKeeper;
class Store;

// The parts of a server that commands work on. Each must outlive whatever holds this struct.
struct Backend {
  // Fails with Unavailable if the server is in a cluster and is not its shard's primary.
  absl::Status CheckServing() const {
    return membership != nullptr ? membership->CheckServing() : absl::OkStatus();
  }

  void CountRequest(Transport transport, const absl::Status& outcome) const {
    if (metrics != nullptr) metrics->CountRequest(transport, outcome.code());
  }

  Book& book;
  Authenticator& authenticator;
  Store* store = nullptr;            // This is null if the server runs without --data.
  Metrics* metrics = nullptr;        // This is null if the server runs without --http.
  Membership* membership = nullptr;  // This is null if the server is not in a cluster.
  LimitFeed* feed = nullptr;         // This and the next are null only in tests.
  SessionKeeper* sessions = nullptr;
};

}  // namespace plimsoll
