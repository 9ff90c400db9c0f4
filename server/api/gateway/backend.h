#pragma once

#include "plimsoll/engine/book/book.h"
#include "plimsoll/server/access/gate.h"
#include "plimsoll/server/access/membership.h"
#include "plimsoll/server/metrics/metrics.h"

namespace plimsoll {

class Store;

// What every way in leads to. All must outlive whatever holds this.
struct Backend {
  absl::Status CheckServing() const {
    return membership != nullptr ? membership->CheckServing() : absl::OkStatus();
  }

  Book& book;
  Gate& gate;
  Store* store = nullptr;            // null if nothing is kept
  Metrics* metrics = nullptr;        // null if nobody can read them
  Membership* membership = nullptr;  // null if the server stands alone
};

}  // namespace plimsoll
