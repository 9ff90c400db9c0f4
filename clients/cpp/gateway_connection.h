#pragma once

#include <memory>
#include <vector>

#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/server/frames/byte_stream.h"
#include "plimsoll/server/frames/frames.h"
#include "plimsoll/server/frames/link.h"

namespace plimsoll {

// One connection to a binary gateway. Its calls block. After any error, drop it and open another.
class GatewayConnection {
 public:
  using Deadline = std::chrono::steady_clock::time_point;

  GatewayConnection(std::shared_ptr<TlsContext> tls, bool spins)
      : tls_(std::move(tls)), waiting_(spins ? Waiting::kSpin : Waiting::kSleep) {}

  absl::Status Open(const Address& server, const std::string& token, Deadline deadline);
  // Call it after Open. A server of an earlier release ends the connection, with InvalidArgument.
  absl::Status NameSession(const SessionTerms& session, Deadline deadline);
  absl::Status Send(std::string_view frames, Deadline deadline);
  // Reads the next answer into `out`. It is an error if the answer has another tag.
  absl::Status Receive(uint64_t tag, frames::Body& out, Deadline deadline);

 private:
  absl::Status Connect(const Address& server, Deadline deadline);
  // Calls move() until it has moved some bytes, and gives their number.
  template <typename Move>
  absl::StatusOr<size_t> Await(Deadline deadline, const Move& move);
  absl::StatusOr<size_t> ReadMore(Waiting waiting);

  const std::shared_ptr<TlsContext> tls_;
  const Waiting waiting_;
  std::unique_ptr<ByteStream> stream_;
  // An operation fails after this long a silence. The server's welcome sets it. Until then it is
  // short, since TCP repeats an unanswered first packet ever more rarely.
  std::chrono::milliseconds silence_ = std::chrono::seconds(5);
  std::vector<char> in_ = std::vector<char>(16'384);
  std::string_view unread_;  // These bytes of `in_` have been received but not parsed.
};

}  // namespace plimsoll
