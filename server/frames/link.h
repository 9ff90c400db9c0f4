#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <span>

#include "plimsoll/server/common/tls.h"

struct ssl_ctx_st;

// A thin layer over Boost.Asio, whose slow headers stay in the one source file.
namespace plimsoll {

// One thread at a time may run a loop and use its links. Any thread may call Post.
class EventLoop {
 public:
  EventLoop();
  EventLoop(const EventLoop&) = delete;
  EventLoop& operator=(const EventLoop&) = delete;
  ~EventLoop();

  // Runs until a callback sets `done`. Returns false if the deadline came first.
  bool RunUntil(const bool& done, std::chrono::steady_clock::time_point deadline);
  void Post(std::function<void()> work);

 private:
  friend class Link;
  struct State;
  std::unique_ptr<State> state_;
};

class TlsContext;

// Each returns null for no TLS: on a server with no certificate, or on a client with no authority.
absl::StatusOr<std::shared_ptr<TlsContext>> ServerContextOf(const TlsTexts& tls);
absl::StatusOr<std::shared_ptr<TlsContext>> ClientContextOf(const TlsTexts& tls);
ssl_ctx_st* NativeHandleOf(TlsContext& context);

// A TCP connection, under TLS if it has a context. It may have one read and one write under way,
// and must outlive both. Every failure is Unavailable.
class Link {
 public:
  using Done = std::function<void(const absl::Status&, size_t bytes)>;

  Link(EventLoop& loop, std::shared_ptr<TlsContext> tls);
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  ~Link();

  void Accept(int socket, Done done);  // Takes the socket over, and does the TLS handshake.
  void ReadSome(std::span<char> room, Done done);
  void Write(std::string_view bytes, Done done);
  void Close();  // Any read or write that is under way then fails.

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace plimsoll
