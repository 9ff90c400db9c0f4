#include "plimsoll/server/api/gateway/session.h"

#include <algorithm>
#include <cstring>

#include "plimsoll/server/api/commands/call_context.h"

namespace plimsoll {
namespace {

// This holds the answers to more commands than a GatewayClient has in flight.
constexpr size_t kMostBytesOfOneSync = size_t{128} << 10U;

}  // namespace

void Session::Run(const std::stop_token& stop) {
  const bool journal_waits = backend_.store != nullptr && backend_.store->waits();
  while (!ending_ && !stop.stop_requested()) {
    ReadAndAnswer(waiting_());
    if (changed_ && journal_waits) {
      // The commands that have come meanwhile share the wait.
      while (!ending_ && answers_.size() < kMostBytesOfOneSync && !stop.stop_requested() &&
             ReadAndAnswer(Waiting::kNot))
        continue;
      AwaitJournal();
    }
    changed_ = false;
    if (answers_.empty() && handler_.is_welcomed() && 3 * unspoken_ >= handler_.silence())
      frames::Append(frames::Heartbeat(), 0, answers_).IgnoreError();
    SendAnswers(stop);
    ending_ = ending_ || unheard_ > handler_.silence();
  }
}

bool Session::ReadAndAnswer(Waiting waiting) {
  const Clock::time_point began = Clock::now();
  const absl::StatusOr<size_t> received = stream_.Read(std::span(in_).subspan(held_), waiting);
  if (!received.ok()) {
    ending_ = true;
    return false;
  }
  held_ += *received;
  const size_t answered = answers_.size();
  const FrameHandler::Progress progress = handler_.Take({in_.data(), held_}, answers_);
  held_ -= progress.used;
  std::memmove(in_.data(), in_.data() + progress.used, held_);
  changed_ = changed_ || progress.changed;
  ending_ = progress.ends;
  if (answers_.size() == answered) NoteWait(began);
  if (progress.used > 0) unheard_ = {};
  return answers_.size() > answered;
}

void Session::AwaitJournal() {
  const absl::Status durable = TimeStep(backend_.metrics, Transport::kGateway, Step::kSettle,
                                        [&] { return backend_.store->AwaitDurable(); });
  if (durable.ok()) return;
  handler_.NoteEnd(durable);
  answers_.clear();
  frames::Append(frames::Failure::Of(durable), 0, answers_).IgnoreError();
  ending_ = true;
}

void Session::SendAnswers(const std::stop_token& stop) {
  for (std::string_view rest = answers_; !rest.empty();) {
    const Clock::time_point began = Clock::now();
    const absl::StatusOr<size_t> sent = stream_.Write(rest, waiting_());
    rest.remove_prefix(sent.value_or(0));
    if (!rest.empty()) NoteWait(began);
    unspoken_ = {};
    if (!sent.ok() || unheard_ > handler_.silence() || stop.stop_requested()) {
      ending_ = true;
      break;
    }
  }
  answers_.clear();
}

// A wait that took far too long was a stall of the server, and is not held against the caller.
void Session::NoteWait(Clock::time_point since) {
  const auto waited = std::min<Clock::duration>(Clock::now() - since, 2 * ByteStream::kLongestWait);
  unheard_ += waited;
  unspoken_ += waited;
}

}  // namespace plimsoll
