#pragma once

#include <atomic>
#include <list>
#include <map>
#include <mutex>
#include <thread>

#include "plimsoll/bench/local/local_nats.h"

namespace plimsoll {

// A relay from one port of loopback to another, which can be made to fail.
class Cable {
 public:
  // A stalled one keeps what it is sent, and delivers it late. A cut one closes its connections.
  enum class State : uint8_t { kSound, kStalled, kCut };

  explicit Cable(int far_port);

  int port() const { return near_.number(); }
  void Set(State state) { state_ = state; }
  // Whether these words have been seen waiting at the near end, while the cable was stalled.
  bool HasHeld(std::string_view words) const;

 private:
  void Accept(const std::stop_token& stop);
  void Relay(const Descriptor& near, const std::stop_token& stop);
  void NoteHeld(int socket);

  const HeldPort near_;
  const int far_port_;
  std::atomic<State> state_ = State::kSound;
  mutable std::mutex held_mutex_;
  std::map<int, std::string> held_;  // This has the first waiting bytes of each socket.
  std::jthread accepting_;
};

}  // namespace plimsoll
