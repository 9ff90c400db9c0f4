#include "plimsoll/bench/tcp_echo.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

namespace plimsoll {
namespace {

bool ReceiveAll(int socket, std::string& bytes, int flags) {
  for (size_t got = 0; got < bytes.size();) {
    const ssize_t more = recv(socket, &bytes[got], bytes.size() - got, flags);
    if (more == 0 || (more < 0 && errno != EAGAIN && errno != EINTR)) return false;
    got += static_cast<size_t>(std::max<ssize_t>(more, 0));
  }
  return true;
}

bool SendAll(int socket, std::string_view bytes) {
  return send(socket, bytes.data(), bytes.size(), MSG_NOSIGNAL) == std::ssize(bytes);
}

}  // namespace

TcpEcho::TcpEcho(size_t request_bytes, size_t reply_bytes, bool spins)
    : flags_(spins ? MSG_DONTWAIT : 0),
      request_(request_bytes, 'x'),
      reply_(reply_bytes, ' '),
      client_(socket(AF_INET, SOCK_STREAM, 0)) {
  const Descriptor listening(socket(AF_INET, SOCK_STREAM, 0));
  PLIMSOLL_CHECK(listening.get() >= 0 && client_.get() >= 0);
  sockaddr_in place{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  auto* address = reinterpret_cast<sockaddr*>(&place);
  socklen_t size = sizeof(place);
  PLIMSOLL_CHECK(bind(listening.get(), address, size) == 0 && listen(listening.get(), 1) == 0 &&
                 getsockname(listening.get(), address, &size) == 0 &&
                 connect(client_.get(), address, size) == 0);
  server_ = Descriptor(accept(listening.get(), nullptr, nullptr));
  const int on = 1;
  for (const int end : {client_.get(), server_.get()})
    setsockopt(end, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
  answering_ = std::jthread([this, request = request_, reply_bytes]() mutable {
    while (ReceiveAll(server_.get(), request, flags_) &&
           SendAll(server_.get(), std::string_view(request).substr(0, reply_bytes)))
      continue;
  });
}

TcpEcho::~TcpEcho() { shutdown(client_.get(), SHUT_RDWR); }

absl::Status TcpEcho::Call() {
  ++request_.front();
  const bool answered =
      SendAll(client_.get(), request_) && ReceiveAll(client_.get(), reply_, flags_);
  return answered && request_.starts_with(reply_) ? absl::OkStatus()
                                                  : absl::InternalError("the echo failed");
}

}  // namespace plimsoll
