#pragma once

#include <array>

#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/server/frames/frames.h"
#include "plimsoll/server/frames/link.h"

namespace plimsoll {

// One connection to a binary gateway. Its calls block. After any error, drop it and open another.
class GatewayConnection {
 public:
  using Deadline = std::chrono::steady_clock::time_point;

  GatewayConnection(const std::shared_ptr<TlsContext>& tls, bool spins)
      : loop_(spins), link_(loop_, tls) {}

  absl::Status Open(const Address& server, const std::string& token, Deadline deadline);
  absl::Status Send(std::string_view frames, Deadline deadline);
  // Reads the next answer into `out`. It is an error if the answer has another tag.
  absl::Status Receive(uint64_t tag, frames::Body& out, Deadline deadline);

 private:
  // Calls start(done), which begins an operation on the link, and waits until that calls `done`.
  // Returns the number of bytes that it moved.
  template <typename Start>
  absl::StatusOr<size_t> Await(Deadline deadline, const Start& start);

  EventLoop loop_;
  Link link_;
  // An operation fails after this long a silence. The server's welcome sets it. Until then it is
  // short, since TCP repeats an unanswered first packet ever more rarely.
  std::chrono::milliseconds silence_ = std::chrono::seconds(5);
  std::array<char, 16'384> in_{};
  std::string_view unread_;  // These bytes of `in_` have been received but not parsed.
};

}  // namespace plimsoll
