#include "plimsoll/clients/cpp/gateway_client.h"

#include <mutex>

#include "plimsoll/clients/cpp/destination.h"
#include "plimsoll/clients/cpp/gateway_pool.h"
#include "plimsoll/server/common/periodic.h"

namespace plimsoll {
namespace {

// So many commands can share one sync of the server's disk.
constexpr size_t kMostInFlight = 1'024;
constexpr std::chrono::seconds kHeartbeatPause{2};
constexpr std::chrono::milliseconds kLongestPauseToRetry{100};
// After a primary has been silent for this long, a standby may have taken over.
constexpr std::chrono::seconds kSilenceOfPrimary{2};

using Answers = std::vector<absl::StatusOr<GatewayAnswer>>;

absl::StatusOr<GatewayAnswer> AnswerIn(const frames::Body& body) {
  if (const auto* decision = std::get_if<Decision>(&body)) return *decision;
  if (const auto* cancelled = std::get_if<CancelResult>(&body)) return *cancelled;
  if (const auto* filled = std::get_if<TradeResult>(&body)) return *filled;
  const auto* failure = std::get_if<frames::Failure>(&body);
  return failure != nullptr ? failure->ToStatus()
                            : absl::InternalError("the server sent no answer");
}

const AccountId& AccountOfCommand(const GatewayCommand& command) {
  return std::visit(
      [](const auto& one) -> const AccountId& {
        if constexpr (requires { one.account; }) {
          return one.account;
        } else {
          return one.order.account;
        }
      },
      command);
}

}  // namespace

struct GatewayClient::Shared {
  using Deadline = GatewayConnection::Deadline;
  using Endpoint = GatewayPool::Endpoint;

  Shared(const ClientOptions& options, std::shared_ptr<TlsContext> tls)
      : timeout(options.timeout),
        cancels_on_disconnect(options.cancel_on_disconnect),
        pool(options, std::move(tls)) {}

  Deadline NewDeadline() const {
    return std::chrono::steady_clock::now() + (pool.stands_alone() ? timeout : 2 * timeout);
  }

  // Sends the leading commands that go to the same server, and appends their answers.
  absl::Status Advance(std::span<const GatewayCommand> commands, Figures figures, Answers& answers,
                       Deadline deadline) {
    PLIMSOLL_ASSIGN(Endpoint* const endpoint, pool.EndpointFor(AccountOfCommand(commands.front())));
    size_t count = 1;
    while (count < std::min(commands.size(), kMostInFlight) &&
           pool.EndpointFor(AccountOfCommand(commands[count])).value_or(nullptr) == endpoint)
      ++count;
    if (!pool.stands_alone())
      deadline = std::min(deadline, std::chrono::steady_clock::now() + kSilenceOfPrimary);
    const absl::Status status =
        Exchange(*endpoint, commands.first(count), figures, answers, deadline);
    if (status.ok()) return absl::OkStatus();
    pool.Drop(*endpoint);
    pool.StayPresent();
    return At(endpoint->address, status);
  }

  absl::Status Exchange(Endpoint& endpoint, std::span<const GatewayCommand> commands,
                        Figures figures, Answers& answers, Deadline deadline) {
    PLIMSOLL_TRY(pool.EnsureConnected(endpoint, deadline));
    bytes.clear();
    const uint64_t first_tag = endpoint.next_tag;
    absl::Status unfit;
    for (const GatewayCommand& command : commands) {
      unfit = std::visit(
          [&](const auto& one) { return frames::Append(one, endpoint.next_tag, bytes, figures); },
          command);
      if (!unfit.ok()) break;
      ++endpoint.next_tag;
    }
    if (!bytes.empty()) PLIMSOLL_TRY(endpoint.connection->Send(bytes, deadline));
    for (uint64_t tag = first_tag; tag < endpoint.next_tag; ++tag) {
      PLIMSOLL_TRY(endpoint.connection->Receive(tag, received, deadline));
      answers.push_back(AnswerIn(received));
    }
    if (!unfit.ok()) answers.emplace_back(unfit);
    return absl::OkStatus();
  }

  void Tend() {
    pool.SendHeartbeats(kHeartbeatPause);
    pool.StayPresent();
    tended_at = std::chrono::steady_clock::now();
  }

  // The heartbeats' thread never gets its turn while orders keep coming. A session that cancels on
  // disconnect would then lose its orders on the shards that it is not using.
  void TendIfDue() {
    if (cancels_on_disconnect && std::chrono::steady_clock::now() > tended_at + kHeartbeatPause)
      Tend();
  }

  const std::chrono::milliseconds timeout;
  const bool cancels_on_disconnect;
  std::mutex mutex;  // It guards the members below.
  GatewayPool pool;
  std::string bytes;
  frames::Body received;
  Deadline tended_at = std::chrono::steady_clock::now();
  std::jthread heartbeats;
};

absl::StatusOr<GatewayClient> GatewayClient::Connect(std::string_view addresses,
                                                     const ClientOptions& options) {
  if (!options.session.empty() || options.cancel_on_disconnect)
    PLIMSOLL_TRY(CheckId("session", options.session));
  PLIMSOLL_ASSIGN(const Destination destination,
                  ReadDestination(addresses, options, Address::ParseGateway));
  PLIMSOLL_ASSIGN(std::shared_ptr<TlsContext> tls, ClientContextOf(destination.tls));
  auto shared = std::make_shared<Shared>(options, std::move(tls));
  PLIMSOLL_TRY(shared->pool.Discover(destination.servers));
  shared->heartbeats =
      Periodically(kHeartbeatPause, [&held = *shared](const std::stop_token& /*stop*/) {
        if (const std::unique_lock lock(held.mutex, std::try_to_lock); lock) held.Tend();
      });
  return GatewayClient(std::move(shared));
}

uint64_t GatewayClient::lost_connections() const { return shared_->pool.lost_connections(); }

Answers GatewayClient::Pipeline(std::span<const GatewayCommand> commands, Figures figures) const {
  Answers answers;
  answers.reserve(commands.size());
  const std::scoped_lock lock(shared_->mutex);
  auto deadline = shared_->NewDeadline();
  for (std::chrono::milliseconds pause{}; answers.size() < commands.size();) {
    const size_t before = answers.size();
    const absl::Status status =
        shared_->Advance(commands.subspan(before), figures, answers, deadline);
    if (answers.size() > before) deadline = shared_->NewDeadline();
    shared_->TendIfDue();
    if (status.ok()) continue;
    if (!absl::IsUnavailable(status) || std::chrono::steady_clock::now() + pause >= deadline) {
      answers.resize(commands.size(), status);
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
