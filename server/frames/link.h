#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <span>

#include "plimsoll/server/common/address.h"
#include "plimsoll/server/common/tls.h"

// Boost.Asio, whose slow headers stay in one file.
namespace plimsoll {

// One thread at a time may run it and use its links. Any may post to it, or stop it.
class EventLoop {
 public:
  // One that spins never sleeps while it waits.
  explicit EventLoop(bool spins);
  EventLoop(const EventLoop&) = delete;
  EventLoop& operator=(const EventLoop&) = delete;
  ~EventLoop();

  void Run();  // until Stop
  // False if the time came first.
  bool RunUntil(const bool& done, std::chrono::steady_clock::time_point deadline);
  void Stop();
  void Post(std::function<void()> work);
  void Every(std::chrono::milliseconds pause, std::function<void()> work);  // once

 private:
  friend class Link;
  struct State;
  std::unique_ptr<State> state_;
};

class TlsContext;

// Both are null if the texts ask for no TLS.
absl::StatusOr<std::shared_ptr<TlsContext>> ServerContextOf(const TlsTexts& tls);
absl::StatusOr<std::shared_ptr<TlsContext>> ClientContextOf(const TlsTexts& tls);

// A TCP connection, under TLS if it has a context. It may have one read and one write under way,
// and must outlive both. Every failure is Unavailable.
class Link {
 public:
  using Done = std::function<void(const absl::Status&, size_t bytes)>;

  Link(EventLoop& loop, std::shared_ptr<TlsContext> tls);
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  ~Link();

  void Accept(int socket, Done done);  // takes it over
  void Connect(const Address& server, Done done);
  void ReadSome(std::span<char> room, Done done);
  void Write(std::string_view bytes, Done done);
  void Close();  // what is under way fails

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace plimsoll
