#include "plimsoll/clients/cpp/gateway_client.h"

#include <mutex>

#include "plimsoll/clients/cpp/destination.h"
#include "plimsoll/clients/cpp/gateway_connection.h"
#include "plimsoll/server/common/periodic.h"

namespace plimsoll {
namespace {

// So many answers fit in a socket's buffer, so neither side can be left waiting to write.
constexpr size_t kMostInFlight = 64;
constexpr std::chrono::seconds kHeartbeatPause{2};
constexpr std::chrono::milliseconds kLongestPauseToRetry{200};

using Answers = std::vector<absl::StatusOr<GatewayAnswer>>;

absl::StatusOr<GatewayAnswer> AnswerIn(const frames::Body& body) {
  if (const auto* decision = std::get_if<Decision>(&body)) return *decision;
  if (const auto* cancelled = std::get_if<CancelResult>(&body)) return *cancelled;
  if (const auto* filled = std::get_if<TradeResult>(&body)) return *filled;
  const auto* failure = std::get_if<frames::Failure>(&body);
  return failure != nullptr ? failure->ToStatus()
                            : absl::InternalError("the server sent no answer");
}

}  // namespace

struct GatewayClient::Shared {
  GatewayConnection::Deadline NewDeadline() const {
    return std::chrono::steady_clock::now() + options.timeout;
  }

  absl::Status Reach(GatewayConnection::Deadline deadline) {
    if (connection) return absl::OkStatus();
    auto opened = std::make_unique<GatewayConnection>(tls, options.spins);
    PLIMSOLL_TRY(opened->Open(server, options.token, deadline));
    connection = std::move(opened);
    return absl::OkStatus();
  }

  // Sends the next that have no answer, and adds theirs.
  absl::Status Exchange(std::span<const GatewayCommand> commands, Figures figures, Answers& answers,
                        GatewayConnection::Deadline deadline) {
    PLIMSOLL_TRY(Reach(deadline));
    bytes.clear();
    const uint64_t first_tag = next_tag;
    absl::Status unfit;
    for (const GatewayCommand& command : commands.first(std::min(commands.size(), kMostInFlight))) {
      unfit = std::visit(
          [&](const auto& one) { return frames::Append(one, next_tag, bytes, figures); }, command);
      if (!unfit.ok()) break;
      ++next_tag;
    }
    if (!bytes.empty()) PLIMSOLL_TRY(connection->Send(bytes, deadline));
    for (uint64_t tag = first_tag; tag < next_tag; ++tag) {
      PLIMSOLL_TRY(connection->Receive(tag, received, deadline));
      answers.push_back(AnswerIn(received));
    }
    if (!unfit.ok()) answers.emplace_back(unfit);
    return absl::OkStatus();
  }

  // A failure only leaves the connecting to the next call.
  void Beat() {
    const std::unique_lock lock(mutex, std::try_to_lock);
    if (!lock || std::exchange(used, false) || !connection) return;
    const auto deadline = std::chrono::steady_clock::now() + kHeartbeatPause;
    bytes.clear();
    const uint64_t tag = next_tag++;
    frames::Append(frames::Heartbeat(), tag, bytes).IgnoreError();
    if (!connection->Send(bytes, deadline).ok() ||
        !connection->Receive(tag, received, deadline).ok())
      connection.reset();
  }

  ClientOptions options;
  Address server;
  std::shared_ptr<TlsContext> tls;
  std::mutex mutex;  // of the rest
  std::unique_ptr<GatewayConnection> connection;
  uint64_t next_tag = 1;
  bool used = false;
  std::string bytes;
  frames::Body received;
  std::jthread beating;
};

absl::StatusOr<GatewayClient> GatewayClient::Connect(std::string_view addresses,
                                                     const ClientOptions& options) {
  PLIMSOLL_ASSIGN(const Destination destination, ReadDestination(addresses, options));
  auto shared = std::make_shared<Shared>();
  shared->options = options;
  PLIMSOLL_ASSIGN(shared->tls, ClientContextOf(destination.tls));
  Faults faults;
  for (const Address& server : destination.servers) {
    shared->server = server;
    absl::Status reached = At(server.ToString(), shared->Reach(shared->NewDeadline()));
    if (reached.ok()) {
      shared->beating = Periodically(
          kHeartbeatPause, [&held = *shared](const std::stop_token& /*stop*/) { held.Beat(); });
      return GatewayClient(std::move(shared));
    }
    if (absl::IsUnauthenticated(reached) || absl::IsPermissionDenied(reached)) return reached;
    faults.Add(reached);
  }
  return At("no server answers", faults.ToStatus());
}

Answers GatewayClient::Pipeline(std::span<const GatewayCommand> commands, Figures figures) const {
  Answers answers;
  answers.reserve(commands.size());
  const std::scoped_lock lock(shared_->mutex);
  shared_->used = true;
  auto deadline = shared_->NewDeadline();
  for (std::chrono::milliseconds pause{}; answers.size() < commands.size();) {
    const size_t before = answers.size();
    const absl::Status status =
        shared_->Exchange(commands.subspan(before), figures, answers, deadline);
    if (answers.size() > before) deadline = shared_->NewDeadline();
    if (status.ok()) continue;
    shared_->connection.reset();
    if (!absl::IsUnavailable(status) || std::chrono::steady_clock::now() + pause >= deadline) {
      answers.resize(commands.size(), At(shared_->server.ToString(), status));
    } else {
      std::this_thread::sleep_for(std::exchange(
          pause, std::min((2 * pause) + std::chrono::milliseconds(1), kLongestPauseToRetry)));
    }
  }
  return answers;
}

template <typename Result>
absl::StatusOr<Result> GatewayClient::Call(const GatewayCommand& command, Figures figures) const {
  const Answers answers = Pipeline({&command, 1}, figures);
  PLIMSOLL_TRY(answers.front().status());
  if (const auto* result = std::get_if<Result>(&*answers.front())) return *result;
  return absl::InternalError("the server answered another kind of command");
}

absl::StatusOr<Decision> GatewayClient::CheckOrder(const Order& order, Figures figures) const {
  return Call<Decision>(OrderCheck{order}, figures);
}

absl::StatusOr<Decision> GatewayClient::PlaceOrder(const Order& order, Figures figures) const {
  return Call<Decision>(order, figures);
}

absl::StatusOr<Decision> GatewayClient::AmendOrder(const Amendment& amendment,
                                                   Figures figures) const {
  return Call<Decision>(amendment, figures);
}

absl::StatusOr<CancelResult> GatewayClient::CancelOrder(const Cancellation& cancellation) const {
  return Call<CancelResult>(cancellation);
}

absl::StatusOr<TradeResult> GatewayClient::FillOrder(const Fill& fill) const {
  return Call<TradeResult>(fill);
}

}  // namespace plimsoll
