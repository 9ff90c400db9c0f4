#include "plimsoll/clients/cpp/session_presence.h"

#include "plimsoll/server/common/periodic.h"

namespace plimsoll {
namespace {

constexpr std::chrono::milliseconds kPresencePause{500};
constexpr std::chrono::seconds kPresenceTimeout{3};

}  // namespace

SessionPresence::SessionPresence(Address server, const ClientOptions& options,
                                 std::shared_ptr<TlsContext> tls,
                                 std::atomic<uint64_t>& lost_connections)
    : server_(std::move(server)),
      token_(options.token),
      session_{options.session, options.cancel_on_disconnect},
      tls_(std::move(tls)),
      lost_connections_(lost_connections),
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
  absl::Status answered = connection_->Send(bytes, deadline);
  frames::Body answer;
  if (answered.ok()) answered = connection_->Receive(1, answer, deadline);
  if (!answered.ok()) ++lost_connections_;
  return answered;
}

}  // namespace plimsoll
