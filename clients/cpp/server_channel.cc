#include "plimsoll/clients/cpp/server_channel.h"

#include <limits>

namespace plimsoll {
namespace {

constexpr std::chrono::seconds kSilenceOfLoneServer{7};
constexpr std::chrono::seconds kSilenceInCluster{2};
// TCP repeats its first packet after one second and after three, and then ever more rarely.
constexpr int kConnectMilliseconds = 5'000;
constexpr std::chrono::milliseconds kLeastPauseToReconnect{20};
// A connection that closed while it was idle fails its next call within one round trip. A later
// failure is the server's, and another try would only put off the news.
constexpr std::chrono::seconds kTimeToFindStale{2};

std::shared_ptr<grpc::Channel> OpenChannel(const std::string& address, const TlsTexts& tls,
                                           std::chrono::milliseconds longest_silence) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);  // Orders must not follow $http_proxy.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  // Despite its name, this is the time that one try at connecting gets.
  arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, kConnectMilliseconds);
  // gRPC cannot cancel a call while a write is stuck in a full socket. Keepalive makes it set
  // TCP_USER_TIMEOUT, so that the kernel ends such a write. Its first ping would come in 24 days.
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, std::numeric_limits<int>::max() - 1);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, static_cast<int>(longest_silence.count()));
  return grpc::CreateCustomChannel(
      "dns:///" + address,
      tls.authority.empty() ? grpc::InsecureChannelCredentials()
                            : grpc::SslCredentials({tls.authority, tls.key, tls.certificate}),
      arguments);
}

}  // namespace

struct ServerChannel::Connection {
  Connection(std::shared_ptr<grpc::Channel> opened, Watchdog::Duration longest_silence)
      : channel(std::move(opened)),
        stubs(channel, channel, channel, channel, channel),
        watchdog(channel, longest_silence) {}

  // After a failure to connect, gRPC fails each call at once, and looks for the server again only
  // every five seconds. A new channel finds it sooner, and looks up its name again too.
  bool NeedsReplacing() const {
    return broken ||
           (channel->GetState(/*try_to_connect=*/false) == GRPC_CHANNEL_TRANSIENT_FAILURE &&
            std::chrono::steady_clock::now() >= opened_at + kLeastPauseToReconnect);
  }

  const std::chrono::steady_clock::time_point opened_at = std::chrono::steady_clock::now();
  const std::shared_ptr<grpc::Channel> channel;
  Stubs stubs;
  Watchdog watchdog;
  std::atomic<bool> has_served = false;
  std::atomic<bool> broken = false;
};

ServerChannel::ServerChannel(std::string address, ClientOptions options, TlsTexts tls,
                             bool in_cluster)
    : address_(std::move(address)),
      options_(std::move(options)),
      tls_(std::move(tls)),
      in_cluster_(in_cluster) {}

std::shared_ptr<ServerChannel::Connection> ServerChannel::CurrentConnection() {
  const std::scoped_lock lock(mutex_);
  if (connection_ == nullptr || connection_->NeedsReplacing()) {
    const std::chrono::seconds silence = in_cluster_ ? kSilenceInCluster : kSilenceOfLoneServer;
    connection_ = std::make_shared<Connection>(OpenChannel(address_, tls_, silence), silence);
  }
  return connection_;
}

// In a cluster it is the router that tries again, perhaps on another server.
absl::Status ServerChannel::Run(const Terms& terms, Timing timing, Body body) {
  return RunOn(CurrentConnection(), terms, timing, /*may_repeat=*/!in_cluster_, body);
}

absl::Status ServerChannel::RunOnce(const Terms& terms, Timing timing, Body body) {
  if (const std::shared_ptr<Connection> used = CurrentConnection();
      used->has_served && !in_cluster_) {
    const auto began = std::chrono::steady_clock::now();
    Watchdog::Call call(used->watchdog, terms.timeout);
    const grpc::Status health = call.Explain(used->watchdog.CheckHealth(call));
    if (health.error_code() == grpc::StatusCode::DEADLINE_EXCEEDED) return FromGrpc(health);
    if (health.error_code() == grpc::StatusCode::UNAVAILABLE) {
      used->broken = true;
      if (std::chrono::steady_clock::now() > began + kTimeToFindStale) return FromGrpc(health);
    }
  }
  return RunOn(CurrentConnection(), terms, timing, /*may_repeat=*/false, body);
}

absl::Status ServerChannel::RunOn(std::shared_ptr<Connection> connection, const Terms& terms,
                                  Timing timing, bool may_repeat, Body body) {
  const auto began = std::chrono::system_clock::now();
  const bool by_clock = timing == Timing::kByClock;
  for (;; connection = CurrentConnection()) {
    const bool had_served = connection->has_served;
    Watchdog::Call call(connection->watchdog,
                        by_clock ? std::nullopt : std::optional(terms.timeout));
    grpc::ClientContext& context = call.context();
    if (by_clock) context.set_deadline(began + terms.timeout);
    if (!options_.token.empty()) context.AddMetadata("authorization", "Bearer " + options_.token);
    if (terms.follows)
      context.AddMetadata(std::string(kFollowsHeader), std::to_string(*terms.follows));

    const grpc::Status status = call.Explain(body(connection->stubs, call));
    if (status.error_code() != grpc::StatusCode::UNAVAILABLE) {
      if (!had_served) connection->has_served = true;
      return FromGrpc(status);
    }
    const bool was_stale = had_served && !call.has_delivered() &&
                           std::chrono::system_clock::now() < began + kTimeToFindStale;
    if (call.met_silence() || (had_served && !in_cluster_)) connection->broken = true;
    if (!was_stale || !std::exchange(may_repeat, false)) return FromGrpc(status);
  }
}

absl::Status ServerChannel::FromGrpc(const grpc::Status& status) const {
  if (status.ok()) return absl::OkStatus();
  const bool unknown_call =
      status.error_code() == grpc::StatusCode::UNIMPLEMENTED && status.error_message().empty();
  const absl::Status result(static_cast<absl::StatusCode>(status.error_code()),
                            unknown_call ? "does not know this call; it may run an earlier release"
                                         : status.error_message());
  return IsBadInput(result) ? result : At(address_, result);
}

}  // namespace plimsoll
