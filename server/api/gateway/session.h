#pragma once

#include <array>

#include "plimsoll/server/api/commands/backend.h"
#include "plimsoll/server/api/gateway/frame_handler.h"
#include "plimsoll/server/frames/link.h"

namespace plimsoll {

// One connection to the gateway. It reads no more until its answers have been sent. That is the
// back pressure: a caller that does not read costs only one buffer. Only the thread of its event
// loop may use it.
class Session : public std::enable_shared_from_this<Session> {
 public:
  static constexpr std::chrono::milliseconds kTick{50};

  // What all the sessions of a gateway have in common.
  struct Shared {
    Backend backend;
    // Sessions wait for the journal on this loop, so that their own loop can serve the others.
    EventLoop& journal_waiter;
    std::shared_ptr<TlsContext> tls;
  };

  Session(const Shared& shared, EventLoop& loop)
      : shared_(shared), loop_(loop), link_(loop, shared.tls), handler_(shared.backend) {}

  void Start(int socket);
  // Must be called every kTick. It sends heartbeats, and closes a connection that has gone silent.
  void Tick();

 private:
  void Read();
  void Answer(size_t received);
  void AwaitJournal();
  void Proceed();  // Sends the answers if there are any, and otherwise reads or closes.

  const Shared& shared_;
  EventLoop& loop_;
  Link link_;
  FrameHandler handler_;
  std::array<char, 32'768> in_{};
  size_t held_ = 0;  // This many bytes of `in_` have been received and not yet answered.
  std::string answers_;
  std::string sending_;  // This is empty unless a write is under way.
  bool reading_ = false;
  bool awaiting_journal_ = false;
  bool ending_ = false;
  // The times since the last frame came and since the last one went. They are counted in ticks and
  // not by the clock, so that a stall of the server is not held against the caller.
  std::chrono::milliseconds unheard_{};
  std::chrono::milliseconds unspoken_{};
};

}  // namespace plimsoll
