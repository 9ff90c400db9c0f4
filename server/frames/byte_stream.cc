#include "plimsoll/server/frames/byte_stream.h"

#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

#include <cerrno>
#include <system_error>

namespace plimsoll {
namespace {

using StreamClock = std::chrono::steady_clock;

class SocketStream final : public ByteStream {
 public:
  explicit SocketStream(Descriptor socket) : socket_(std::move(socket)) { BlockBriefly(socket_); }

  absl::StatusOr<size_t> Read(std::span<char> room, Waiting waiting) override {
    return Move(waiting,
                [&](int flags) { return recv(socket_.get(), room.data(), room.size(), flags); });
  }

  absl::StatusOr<size_t> Write(std::string_view bytes, Waiting waiting) override {
    return Move(waiting, [&](int flags) {
      return send(socket_.get(), bytes.data(), bytes.size(), flags | MSG_NOSIGNAL);
    });
  }

 private:
  template <typename Call>
  static absl::StatusOr<size_t> Move(Waiting waiting, const Call& call) {
    const bool spins = waiting == Waiting::kSpin;
    const StreamClock::time_point end =
        spins ? StreamClock::now() + kLongestWait : StreamClock::time_point();
    while (true) {
      const ssize_t moved = call(waiting == Waiting::kSleep ? 0 : MSG_DONTWAIT);
      if (moved > 0) return static_cast<size_t>(moved);
      if (moved == 0) return ClosedByPeer();
      if (errno != EAGAIN && errno != EINTR) return SocketError();
      if (!spins || StreamClock::now() >= end) return 0;
    }
  }

  Descriptor socket_;
};

absl::Status ConnectTo(const addrinfo& place, const Descriptor& socket,
                       StreamClock::time_point deadline) {
  if (socket.get() < 0) return SocketError();
  if (connect(socket.get(), place.ai_addr, place.ai_addrlen) == 0) return absl::OkStatus();
  if (errno != EINPROGRESS) return SocketError();
  for (pollfd ready{socket.get(), POLLOUT, 0};
       poll(&ready, 1, ByteStream::kLongestWait.count()) <= 0;) {
    if (StreamClock::now() >= deadline) return absl::UnavailableError("the server is silent");
  }
  int error = 0;
  socklen_t size = sizeof(error);
  getsockopt(socket.get(), SOL_SOCKET, SO_ERROR, &error, &size);
  errno = error;
  return error == 0 ? absl::OkStatus() : SocketError();
}

}  // namespace

absl::Status SocketError() {
  return absl::UnavailableError(std::generic_category().message(errno));
}

void BlockBriefly(const Descriptor& socket) {
  fcntl(socket.get(), F_SETFL, fcntl(socket.get(), F_GETFL) & ~O_NONBLOCK);
  const timeval longest{0, std::chrono::microseconds(ByteStream::kLongestWait).count()};
  setsockopt(socket.get(), SOL_SOCKET, SO_RCVTIMEO, &longest, sizeof(longest));
  setsockopt(socket.get(), SOL_SOCKET, SO_SNDTIMEO, &longest, sizeof(longest));
}

std::unique_ptr<ByteStream> StreamOnSocket(Descriptor socket) {
  return std::make_unique<SocketStream>(std::move(socket));
}

absl::StatusOr<Descriptor> ConnectByTcp(const Address& server, StreamClock::time_point deadline) {
  const addrinfo hints{.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(server.BareHost().c_str(), std::to_string(server.port).c_str(),
                                    &hints, &found);
      error != 0)
    return absl::UnavailableError(gai_strerror(error));
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owned(found, freeaddrinfo);

  absl::Status connected = absl::UnavailableError("has no address");
  for (; found != nullptr; found = found->ai_next) {
    Descriptor open(socket(found->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    connected = ConnectTo(*found, open, deadline);
    if (!connected.ok()) continue;
    const int on = 1;
    setsockopt(open.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
    return open;
  }
  return connected;
}

}  // namespace plimsoll
