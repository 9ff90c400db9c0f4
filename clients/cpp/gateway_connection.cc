#include "plimsoll/clients/cpp/gateway_connection.h"

#include <cstring>

namespace plimsoll {

template <typename Start>
absl::StatusOr<size_t> GatewayConnection::Await(Deadline deadline, const Start& start) {
  bool done = false;
  absl::StatusOr<size_t> outcome = 0;
  start([&](const absl::Status& status, size_t bytes) {
    done = true;
    outcome = status.ok() ? absl::StatusOr<size_t>(bytes) : status;
  });
  if (loop_.RunUntil(done, std::min(deadline, std::chrono::steady_clock::now() + silence_)))
    return outcome;
  link_.Close();
  loop_.RunUntil(done, Deadline::max());
  return absl::UnavailableError("the server is silent");
}

absl::Status GatewayConnection::Open(const Address& server, const std::string& token,
                                     Deadline deadline) {
  PLIMSOLL_TRY(
      Await(deadline, [&](Link::Done done) { link_.Connect(server, std::move(done)); }).status());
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

absl::Status GatewayConnection::Send(std::string_view frames, Deadline deadline) {
  return Await(deadline, [&](Link::Done done) { link_.Write(frames, std::move(done)); }).status();
}

absl::Status GatewayConnection::Receive(uint64_t tag, frames::Body& out, Deadline deadline) {
  while (true) {
    absl::StatusOr<frames::Header> header = frames::Header{.size = frames::kHeaderBytes};
    if (unread_.size() >= frames::kHeaderBytes) header = frames::ReadHeader(unread_);
    if (!header.ok()) return absl::InternalError("what answers there is not a binary gateway");
    if (unread_.size() < header->size) {
      if (!unread_.empty()) std::memmove(in_.data(), unread_.data(), unread_.size());
      PLIMSOLL_ASSIGN(const size_t more, Await(deadline, [&](Link::Done done) {
                        link_.ReadSome(std::span(in_).subspan(unread_.size()), std::move(done));
                      }));
      unread_ = {in_.data(), unread_.size() + more};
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
