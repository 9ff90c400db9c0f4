#include "plimsoll/clients/cpp/session_presence.h"

#include "plimsoll/server/common/periodic.h"

namespace plimsoll {
namespace {

constexpr std::chrono::milliseconds kPresencePause{500};
constexpr std::chrono::seconds kPresenceTimeout{3};

}  // namespace

SessionPresence::SessionPresence(Address server, const ClientOptions& options,
                                 std::shared_ptr<TlsContext> tls)
    : server_(std::move(server)),
      token_(options.token),
      session_{options.session, options.cancel_on_disconnect},
      tls_(std::move(tls)),
      thread_(Periodically(kPresencePause, [this](const std::stop_token& /*stop*/) {
        if (!is_wanted_ || !KeepUp().ok()) connection_.reset();
      })) {}

absl::Status SessionPresence::KeepUp() {
  const auto deadline = std::chrono::steady_clock::now() + kPresenceTimeout;
  if (connection_ == nullptr) {
    connection_ = std::make_unique<GatewayConnection>(tls_, /*spins=*/false);
    PLIMSOLL_TRY(connection_->Open(server_, token_, deadline));
    return connection_->NameSession(session_, deadline);
  }
  std::string bytes;
  PLIMSOLL_TRY(frames::Append(frames::Heartbeat(), 1, bytes));
  PLIMSOLL_TRY(connection_->Send(bytes, deadline));
  frames::Body answer;
  return connection_->Receive(1, answer, deadline);
}

}  // namespace plimsoll
