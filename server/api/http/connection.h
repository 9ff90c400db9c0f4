#pragma once

#include <atomic>
#include <chrono>
#include <thread>

#include "plimsoll/server/api/http/http_handler.h"
#include "plimsoll/server/frames/link.h"

namespace plimsoll {

// One browser's connection, on a thread of its own, so that a long answer holds up no other.
class HttpConnection {
 public:
  // For a whole request to come, and for each piece of an answer to be taken.
  static constexpr std::chrono::seconds kPatience{15};

  // It takes the socket over. The site must outlive it.
  HttpConnection(const HttpHandler& handler, std::shared_ptr<TlsContext> tls, int socket);
  HttpConnection(const HttpConnection&) = delete;
  HttpConnection& operator=(const HttpConnection&) = delete;
  ~HttpConnection();  // cuts it

  bool has_ended() const { return ended_; }

 private:
  using Clock = std::chrono::steady_clock;

  void Serve(int socket);
  bool ServeRequest();  // false once there can be no more
  // Each is false if the connection failed or the time came first.
  bool Receive(Clock::time_point deadline);
  bool Send(std::string_view bytes);
  bool Await(const std::function<void(Link::Done)>& start, Clock::time_point deadline);

  const HttpHandler& handler_;
  EventLoop loop_{false};
  Link link_;
  std::string received_;
  size_t moved_ = 0;  // by the last read or write
  std::atomic<bool> ended_ = false;
  std::jthread thread_;
};

}  // namespace plimsoll
