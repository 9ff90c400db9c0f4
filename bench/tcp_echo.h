#pragma once

#include <string>
#include <thread>

#include "plimsoll/server/common/durable_file.h"

namespace plimsoll {

// The floor that the gateway is compared with: plain sockets on loopback, and a thread that answers
// each request of one size with a reply of another.
class TcpEcho {
 public:
  TcpEcho(size_t request_bytes, size_t reply_bytes, bool spins);
  TcpEcho(const TcpEcho&) = delete;
  TcpEcho& operator=(const TcpEcho&) = delete;
  ~TcpEcho();

  absl::Status Call();

 private:
  const int flags_;
  std::string request_;
  std::string reply_;
  Descriptor client_;
  Descriptor server_;
  std::jthread answering_;
};

}  // namespace plimsoll
