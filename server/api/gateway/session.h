#pragma once

#include <array>

#include "plimsoll/server/api/gateway/backend.h"
#include "plimsoll/server/api/gateway/frame_handler.h"
#include "plimsoll/server/frames/link.h"

namespace plimsoll {

// One connection. It reads no more until its answers have gone, and that is the back pressure: a
// caller that does not read costs one buffer. Only its loop's thread may use it.
class Session : public std::enable_shared_from_this<Session> {
 public:
  static constexpr std::chrono::milliseconds kTick{50};

  struct Setting {
    Backend backend;
    EventLoop& settler;  // waits for the disk, so that other connections need not
    std::shared_ptr<TlsContext> tls;
  };

  Session(const Setting& setting, EventLoop& loop)
      : setting_(setting),
        loop_(loop),
        link_(loop, setting.tls),
        handler_(setting.backend.book, setting.backend.gate, setting.backend.metrics,
                 setting.backend.membership) {}

  void Start(int socket);
  void Tick();  // sends heartbeats, and closes on silence

 private:
  void Read();
  void Answer(size_t received);
  void Settle();
  void Proceed();

  const Setting& setting_;
  EventLoop& loop_;
  Link link_;
  FrameHandler handler_;
  std::array<char, 32'768> in_{};
  size_t held_ = 0;
  std::string answers_;
  std::string sending_;  // empty unless a write is under way
  bool reading_ = false;
  bool settling_ = false;
  bool ending_ = false;
  // Counted in ticks and not by the clock, so that a stall of ours is not held against the caller.
  std::chrono::milliseconds unheard_{};
  std::chrono::milliseconds unspoken_{};
};

}  // namespace plimsoll
