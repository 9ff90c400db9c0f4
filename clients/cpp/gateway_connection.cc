#include "plimsoll/clients/cpp/gateway_connection.h"

#include <cstring>

#include "plimsoll/server/frames/shared_memory.h"
#include "plimsoll/server/frames/tls_stream.h"

namespace plimsoll {
namespace {

// This is more than the answers to all the commands in flight, even if each is an error.
constexpr size_t kMostUnreadBytes = size_t{2} << 20U;

}  // namespace

template <typename Move>
absl::StatusOr<size_t> GatewayConnection::Await(Deadline deadline, const Move& move) {
  deadline = std::min(deadline, std::chrono::steady_clock::now() + silence_);
  while (true) {
    PLIMSOLL_ASSIGN(const size_t moved, move());
    if (moved > 0) return moved;
    if (std::chrono::steady_clock::now() >= deadline)
      return absl::UnavailableError("the server is silent");
  }
}

absl::StatusOr<size_t> GatewayConnection::ReadMore(Waiting waiting) {
  const size_t held = unread_.size();
  if (held > 0) std::memmove(in_.data(), unread_.data(), held);
  if (held >= kMostUnreadBytes) return absl::InternalError("the server sends more than was asked");
  if (held == in_.size()) in_.resize(2 * held);
  absl::StatusOr<size_t> more = stream_->Read(std::span(in_).subspan(held), waiting);
  unread_ = {in_.data(), held + more.value_or(0)};
  return more;
}

absl::Status GatewayConnection::Connect(const Address& server, Deadline deadline) {
  deadline = std::min(deadline, std::chrono::steady_clock::now() + silence_);
  if (server.path.empty()) {
    PLIMSOLL_ASSIGN(Descriptor socket, ConnectByTcp(server, deadline));
    stream_ = AsTlsClient(StreamOnSocket(std::move(socket)), tls_.get(), server.BareHost());
  } else {
    PLIMSOLL_ASSIGN(OfferedRings offered, AskForRings(server.path, deadline));
    PLIMSOLL_ASSIGN(stream_, AcceptRings(std::move(offered)));
  }
  return absl::OkStatus();
}

absl::Status GatewayConnection::Open(const Address& server, const std::string& token,
                                     Deadline deadline) {
  PLIMSOLL_TRY(Connect(server, deadline));
  std::string hello;
  PLIMSOLL_TRY(frames::Append(frames::Hello{token}, 1, hello));
  PLIMSOLL_TRY(Send(hello, deadline));
  frames::Body answer;
  PLIMSOLL_TRY(Receive(1, answer, deadline));
  const auto* welcome = std::get_if<frames::Welcome>(&answer);
  if (welcome == nullptr) return absl::InternalError("the server sent no welcome");
  silence_ = std::chrono::milliseconds(welcome->silence_milliseconds);
  return absl::OkStatus();
}

absl::Status GatewayConnection::NameSession(const SessionTerms& session, Deadline deadline) {
  std::string bytes;
  PLIMSOLL_TRY(frames::Append(session, 1, bytes));
  PLIMSOLL_TRY(Send(bytes, deadline));
  frames::Body answer;
  return Receive(1, answer, deadline);
}

absl::Status GatewayConnection::Send(std::string_view frames, Deadline deadline) {
  const auto write = [&]() -> absl::StatusOr<size_t> {
    PLIMSOLL_ASSIGN(const size_t sent, stream_->Write(frames, Waiting::kNot));
    if (sent > 0) return sent;
    // The server reads no more until its answers have been taken.
    PLIMSOLL_ASSIGN(const size_t taken, ReadMore(Waiting::kNot));
    return taken > 0 ? 0 : stream_->Write(frames, waiting_);
  };
  while (!frames.empty()) {
    PLIMSOLL_ASSIGN(const size_t sent, Await(deadline, write));
    frames.remove_prefix(sent);
  }
  return absl::OkStatus();
}

absl::Status GatewayConnection::Receive(uint64_t tag, frames::Body& out, Deadline deadline) {
  while (true) {
    absl::StatusOr<frames::Header> header = frames::Header{.size = frames::kHeaderBytes};
    if (unread_.size() >= frames::kHeaderBytes) header = frames::ReadHeader(unread_);
    if (!header.ok()) return absl::InternalError("what answers there is not a binary gateway");
    if (unread_.size() < header->size) {
      PLIMSOLL_TRY(Await(deadline, [&] { return ReadMore(waiting_); }).status());
      continue;
    }
    const absl::Status read = frames::ReadBody(*header, unread_.substr(0, header->size), out);
    unread_.remove_prefix(header->size);
    if (!read.ok()) return absl::InternalError(read.message());
    if (header->tag == tag) return absl::OkStatus();
    if (header->tag != 0) return absl::InternalError("an answer came out of order");
    if (const auto* failure = std::get_if<frames::Failure>(&out)) return failure->ToStatus();
  }
}

}  // namespace plimsoll
