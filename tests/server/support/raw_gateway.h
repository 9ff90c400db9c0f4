#pragma once

#include <netinet/in.h>
#include <sys/socket.h>

#include "plimsoll/server/common/address.h"
#include "plimsoll/server/common/durable_file.h"
#include "plimsoll/server/frames/frames.h"
#include "plimsoll/tests/support/checks.h"

namespace plimsoll {

inline std::string FrameOf(const frames::Body& body, uint64_t tag = 1) {
  std::string bytes;
  Must(frames::Append(body, tag, bytes));
  return bytes;
}

// A bare connection to a gateway on loopback.
class RawGateway {
 public:
  explicit RawGateway(const std::string& address) : socket_(socket(AF_INET, SOCK_STREAM, 0)) {
    const sockaddr_in place{AF_INET,
                            htons(static_cast<uint16_t>(Must(Address::Parse(address)).port)),
                            {htonl(INADDR_LOOPBACK)}};
    const timeval patience{20, 0};
    setsockopt(socket_.get(), SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience));
    PLIMSOLL_CHECK(
        connect(socket_.get(), reinterpret_cast<const sockaddr*>(&place), sizeof(place)) == 0);
  }

  RawGateway& Greet(const frames::Hello& hello = {}) {
    Send(FrameOf(hello));
    REQUIRE(std::holds_alternative<frames::Welcome>(Must(Receive())));
    return *this;
  }

  // Gives how many bytes were taken.
  size_t Send(std::string_view bytes, int flags = 0) {
    return static_cast<size_t>(std::max<ssize_t>(
        0, send(socket_.get(), bytes.data(), bytes.size(), flags | MSG_NOSIGNAL)));
  }

  // Empty once the server has closed.
  std::optional<frames::Body> Receive() {
    std::string bytes(frames::kHeaderBytes, '\0');
    const ssize_t got = recv(socket_.get(), bytes.data(), bytes.size(), MSG_WAITALL);
    if (got < 0 && errno == EAGAIN)
      throw std::runtime_error("the server neither answers nor closes");
    if (got <= 0) return std::nullopt;
    const frames::Header header = Must(frames::ReadHeader(bytes));
    bytes.resize(header.size);
    if (header.size > frames::kHeaderBytes)
      recv(socket_.get(), &bytes[frames::kHeaderBytes], header.size - frames::kHeaderBytes,
           MSG_WAITALL);
    frames::Body body;
    Must(frames::ReadBody(header, bytes, body));
    last_tag = header.tag;
    return body;
  }

  std::string ReceiveError() { return std::get<frames::Failure>(Must(Receive())).message; }

  uint64_t last_tag = 0;

 private:
  Descriptor socket_;
};

}  // namespace plimsoll
