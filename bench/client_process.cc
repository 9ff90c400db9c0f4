#include "plimsoll/bench/client_process.h"

#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstring>

#include "plimsoll/bench/on_core.h"
#include "plimsoll/bench/results.h"
#include "plimsoll/clients/cpp/gateway_client.h"
#include "plimsoll/server/frames/frames.h"

namespace plimsoll {
namespace {

// The two processes talk in messages, each of which is its size and then its bytes.
bool SendMessage(const Descriptor& socket, std::string_view bytes) {
  const size_t size = bytes.size();
  return send(socket.get(), &size, sizeof(size), MSG_NOSIGNAL) == sizeof(size) &&
         send(socket.get(), bytes.data(), size, MSG_NOSIGNAL) == std::ssize(bytes);
}

absl::StatusOr<std::string> ReceiveMessage(const Descriptor& socket) {
  size_t size = 0;
  if (recv(socket.get(), &size, sizeof(size), MSG_WAITALL) == sizeof(size)) {
    std::string bytes(size, '\0');
    if (recv(socket.get(), bytes.data(), size, MSG_WAITALL) == std::ssize(bytes)) return bytes;
  }
  return absl::CancelledError("the client's process has ended");
}

absl::Status AnswerOnce(const Descriptor& socket) {
  PLIMSOLL_ASSIGN(const std::string gateway, ReceiveMessage(socket));
  PLIMSOLL_ASSIGN(const std::string framed, ReceiveMessage(socket));
  std::vector<Order> orders;
  for (std::string_view rest = framed; !rest.empty();) {
    PLIMSOLL_ASSIGN(const frames::Header header, frames::ReadHeader(rest));
    frames::Body body;
    PLIMSOLL_TRY(frames::ReadBody(header, rest.substr(0, header.size), body));
    orders.push_back(std::get<Order>(body));
    rest.remove_prefix(header.size);
  }

  PLIMSOLL_ASSIGN(const GatewayClient client, GatewayClient::Connect(gateway, {.spins = true}));
  std::vector<ClientProcess::Check> checks;
  checks.reserve(orders.size());
  for (const Order& order : orders) {
    const Stopwatch clock;
    PLIMSOLL_ASSIGN(const Decision decision, client.CheckOrder(order, Figures::kDecision));
    checks.push_back({1e6 * clock.Seconds(), decision.limit_after.value_or(Money())});
  }
  SendMessage(socket,
              {reinterpret_cast<const char*>(checks.data()), std::span(checks).size_bytes()});
  return absl::OkStatus();
}

}  // namespace

ClientProcess::ClientProcess() {
  std::array<int, 2> ends{};
  PLIMSOLL_CHECK(socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) == 0);
  socket_ = Descriptor(ends[0]);
  const Descriptor of_child(ends[1]);
  child_ = fork();
  if (child_ != 0) return;
  socket_ = Descriptor();
  const OnCore first(0);
  absl::Status answered;
  while (answered.ok()) answered = AnswerOnce(of_child);
  if (!absl::IsCancelled(answered)) fmt::print(stderr, "{}\n", MessageOf(answered));
  _exit(0);
}

ClientProcess::~ClientProcess() {
  socket_ = Descriptor();
  if (child_ > 0) waitpid(child_, nullptr, 0);
}

absl::StatusOr<std::vector<ClientProcess::Check>> ClientProcess::CheckOrders(
    const std::string& gateway, std::span<const Order> orders) const {
  std::string framed;
  for (const Order& order : orders) PLIMSOLL_TRY(frames::Append(order, 1, framed));
  if (!SendMessage(socket_, gateway) || !SendMessage(socket_, framed))
    return absl::InternalError("the client's process has ended");
  PLIMSOLL_ASSIGN(const std::string bytes, ReceiveMessage(socket_));
  std::vector<Check> checks(bytes.size() / sizeof(Check));
  std::memcpy(static_cast<void*>(checks.data()), bytes.data(), bytes.size());
  return checks;
}

}  // namespace plimsoll
