#pragma once

#include <array>
#include <chrono>
#include <functional>
#include <stop_token>
#include <string>

#include "plimsoll/server/api/commands/backend.h"
#include "plimsoll/server/api/gateway/frame_handler.h"
#include "plimsoll/server/frames/byte_stream.h"

namespace plimsoll {

// One connection to the gateway. It reads no more until its answers have been sent. That is the
// back pressure: a caller that does not read costs only one buffer.
class Session {
 public:
  // The session asks `waiting` each time that it must wait. The stream must outlive it.
  Session(const Backend& backend, ByteStream& stream, Carrier carrier,
          std::function<Waiting()> waiting)
      : backend_(backend),
        stream_(stream),
        waiting_(std::move(waiting)),
        handler_(backend, carrier) {}

  // Returns once the connection has ended, or soon after a stop is requested.
  void Run(const std::stop_token& stop);

 private:
  using Clock = std::chrono::steady_clock;

  // Answers what has come, and gives false if nothing had.
  bool ReadAndAnswer(Waiting waiting);
  void AwaitJournal();
  void SendAnswers(const std::stop_token& stop);
  void NoteWait(Clock::time_point since);

  const Backend& backend_;
  ByteStream& stream_;
  const std::function<Waiting()> waiting_;
  FrameHandler handler_;

  std::array<char, 32'768> in_{};
  size_t held_ = 0;  // This many bytes of `in_` have been received and not yet answered.
  std::string answers_;
  bool changed_ = false;  // The answers must wait for the journal.
  bool ending_ = false;
  // How long the session has waited since the last frame came, and since the last one went.
  Clock::duration unheard_{};
  Clock::duration unspoken_{};
};

}  // namespace plimsoll
