#pragma once

#include <array>

#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/server/frames/frames.h"
#include "plimsoll/server/frames/link.h"

namespace plimsoll {

// One connection to a binary gateway, whose calls wait. After an error it is of no more use.
class GatewayConnection {
 public:
  using Deadline = std::chrono::steady_clock::time_point;

  GatewayConnection(const std::shared_ptr<TlsContext>& tls, bool spins)
      : loop_(spins), link_(loop_, tls) {}

  absl::Status Open(const Address& server, const std::string& token, Deadline deadline);
  absl::Status Send(std::string_view frames, Deadline deadline);
  // The next answer, which must have that tag.
  absl::Status Receive(uint64_t tag, frames::Body& out, Deadline deadline);

 private:
  // start(done) begins something on the link.
  template <typename Start>
  absl::StatusOr<size_t> Await(Deadline deadline, const Start& start);

  EventLoop loop_;
  Link link_;
  // Until the welcome it is short, since TCP repeats an unanswered first packet ever more rarely.
  std::chrono::milliseconds silence_ = std::chrono::seconds(5);
  std::array<char, 16'384> in_{};
  std::string_view unread_;  // in `in_`
};

}  // namespace plimsoll
