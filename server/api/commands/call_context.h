#pragma once

#include "plimsoll/server/api/commands/backend.h"
#include "plimsoll/server/journal/store.h"

namespace plimsoll {

// Tells a handler who is calling, by which transport, and on which server.
struct CallContext {
  // A long call uses this to check that its token is still good and the server still the primary.
  absl::Status Confirm() const {
    PLIMSOLL_TRY(ConfirmToken());
    return backend.CheckServing();
  }
  absl::Status ConfirmToken() const { return backend.authenticator.Confirm(caller); }

  // Blocks until every change made so far is as durable as the store promises.
  absl::Status AwaitJournal() const {
    if (backend.store == nullptr || !backend.store->waits()) return absl::OkStatus();
    return TimeStep(backend.metrics, transport, Step::kSettle,
                    [&] { return backend.store->AwaitDurable(); });
  }

  const Backend& backend;
  Caller& caller;
  Transport transport;
};

}  // namespace plimsoll
