#pragma once

#include <optional>

#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/server/api/commands/session_keeper.h"
#include "plimsoll/server/common/requests.h"

namespace plimsoll {

// The session of one gateway connection or one stream, which it may name once. Not thread-safe.
class ConnectionSession {
 public:
  // `keeper` is null only in tests.
  absl::Status Open(const SessionTerms& terms, SessionKeeper* keeper) {
    if (!terms_.name.empty()) return BadInput("session: has been named already");
    PLIMSOLL_TRY(CheckId("session", terms.name));
    terms_ = terms;
    if (terms.cancel_on_disconnect && keeper != nullptr) presence_.emplace(*keeper, terms.name);
    return absl::OkStatus();
  }

  // Puts an order that is to be placed under the session, if there is one.
  absl::Status Adopt(Order& order) const {
    if (terms_.name.empty()) return absl::OkStatus();
    if (!order.session.empty() && order.session != terms_.name)
      return BadInput("session: is not the stream's own, {}", Quote(terms_.name));
    order.session = terms_.name;
    order.ends_with_session = terms_.cancel_on_disconnect;
    return absl::OkStatus();
  }

  // The server ends a connection with Unavailable when its caller is to go on elsewhere.
  void NoteEnd(const absl::Status& cause) {
    if (presence_ && absl::IsUnavailable(cause)) presence_->Excuse();
  }

 private:
  SessionTerms terms_;
  std::optional<SessionKeeper::Presence> presence_;
};

}  // namespace plimsoll
