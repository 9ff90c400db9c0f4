#include "plimsoll/server/access/listener.h"

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <set>

namespace plimsoll {
namespace {

constexpr int kSocketFlags = SOCK_NONBLOCK | SOCK_CLOEXEC;
constexpr std::chrono::milliseconds kRestAfterFailure{20};

void SetOption(int socket, int level, int name, int value) {
  setsockopt(socket, level, name, &value, sizeof(value));
}

ino_t InodeOf(int socket) {
  struct stat about{};
  return fstat(socket, &about) == 0 && S_ISSOCK(about.st_mode) ? about.st_ino : 0;
}

// IPv4 and IPv6 addresses keep the port at the same offset.
in_port_t& PortOf(sockaddr_storage& address) {
  return reinterpret_cast<sockaddr_in&>(address).sin_port;
}

std::string HostOf(const sockaddr_storage& address, socklen_t size) {
  std::array<char, NI_MAXHOST> host{};
  getnameinfo(reinterpret_cast<const sockaddr*>(&address), size, host.data(), host.size(), nullptr,
              0, NI_NUMERICHOST);
  return host.data();
}

std::string UserOf(int socket) {
  ucred peer{};
  socklen_t size = sizeof(peer);
  getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &size);
  return std::to_string(peer.uid);
}

}  // namespace

absl::StatusOr<std::unique_ptr<Listener>> Listener::Open(Address address, ConnectionLimits limits) {
  const std::string name = address.ToString();
  auto listener = std::make_unique<Listener>(std::move(address), limits);
  PLIMSOLL_TRY(At("cannot listen on " + name, listener->Bind()));
  return listener;
}

absl::Status Listener::Bind() {
  const std::string host = address_.BareHost();
  // Either of these hosts means every address, of both IPv4 and IPv6.
  const bool everywhere = host == "0.0.0.0" || host == "::";
  const addrinfo hints{.ai_flags = AI_PASSIVE, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(everywhere ? nullptr : host.c_str(), "0", &hints, &found);
      error != 0) {
    return absl::UnavailableError(gai_strerror(error));
  }
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owned(found, freeaddrinfo);
  std::set<std::string> seen;
  int cause = 0;
  for (; found != nullptr; found = found->ai_next) {
    sockaddr_storage place{};
    socklen_t size = found->ai_addrlen;
    std::memcpy(&place, found->ai_addr, size);
    if (!seen.insert(HostOf(place, size)).second) continue;
    PortOf(place) = htons(static_cast<uint16_t>(address_.port));
    Descriptor open(socket(found->ai_family, SOCK_STREAM | kSocketFlags, 0));
    cause = errno;
    if (open.get() < 0) continue;
    // SO_REUSEPORT is not set: two servers on one port would each accept orders against the same
    // collateral.
    SetOption(open.get(), SOL_SOCKET, SO_REUSEADDR, 1);
    if (found->ai_family == AF_INET6) SetOption(open.get(), IPPROTO_IPV6, IPV6_V6ONLY, 1);
    auto* generic = reinterpret_cast<sockaddr*>(&place);
    if (bind(open.get(), generic, size) != 0 || listen(open.get(), SOMAXCONN) != 0 ||
        getsockname(open.get(), generic, &size) != 0) {
      cause = errno;
      if (cause == EADDRINUSE) return absl::UnavailableError("is the port in use?");
      continue;
    }
    address_.port = ntohs(PortOf(place));
    sockets_.push_back(std::move(open));
  }
  return sockets_.empty() ? absl::UnavailableError(std::generic_category().message(cause))
                          : absl::OkStatus();
}

void Listener::Start(Take take) {
  accepting_ = std::jthread([this, take = std::move(take)](const std::stop_token& stop) {
    std::vector<pollfd> waiting;
    waiting.reserve(sockets_.size());
    for (const Descriptor& open : sockets_) waiting.push_back({open.get(), POLLIN, 0});
    const std::stop_callback wake(stop, [this] {
      for (const Descriptor& open : sockets_) shutdown(open.get(), SHUT_RDWR);
    });
    while (!stop.stop_requested()) {
      poll(waiting.data(), waiting.size(), -1);
      for (const pollfd& one : waiting) {
        if ((one.revents & POLLIN) != 0) Accept(one.fd, take);
      }
    }
  });
}

void Listener::Accept(int from, const Take& take) {
  sockaddr_storage place{};
  socklen_t size = sizeof(place);
  Descriptor socket(accept4(from, reinterpret_cast<sockaddr*>(&place), &size, kSocketFlags));
  if (socket.get() < 0) {
    if (errno == EMFILE || errno == ENFILE) std::this_thread::sleep_for(kRestAfterFailure);
    return;
  }
  const std::string peer = place.ss_family == AF_UNIX ? UserOf(socket.get()) : HostOf(place, size);
  if (!HasRoomFor(peer)) {
    std::erase_if(accepted_,
                  [](const auto& one) { return InodeOf(one.first) != one.second.inode; });
    if (!HasRoomFor(peer)) return;
  }
  SetOption(socket.get(), IPPROTO_TCP, TCP_NODELAY, 1);
  // Keep-alive probes close the connection of a vanished peer within two minutes.
  SetOption(socket.get(), SOL_SOCKET, SO_KEEPALIVE, 1);
  SetOption(socket.get(), IPPROTO_TCP, TCP_KEEPIDLE, 30);
  SetOption(socket.get(), IPPROTO_TCP, TCP_KEEPINTVL, 10);
  accepted_[socket.get()] = {InodeOf(socket.get()), peer};
  take(socket.Release());
}

bool Listener::HasRoomFor(const std::string& peer) const {
  const auto from_there =
      std::ranges::count_if(accepted_, [&](const auto& one) { return one.second.peer == peer; });
  return accepted_.size() < limits_.in_all &&
         static_cast<size_t>(from_there) < limits_.from_one_address;
}

}  // namespace plimsoll
