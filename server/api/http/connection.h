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
  // The peer has this long to send a whole request, and to take each piece of an answer.
  static constexpr std::chrono::seconds kPatience{15};

  // The connection takes the socket over. The handler must outlive it.
  HttpConnection(const HttpHandler& handler, std::shared_ptr<TlsContext> tls, int socket);
  HttpConnection(const HttpConnection&) = delete;
  HttpConnection& operator=(const HttpConnection&) = delete;
  ~HttpConnection();  // Closes the connection, and waits for its thread.

  bool has_ended() const { return ended_; }

 private:
  using Clock = std::chrono::steady_clock;

  void Serve(int socket);
  bool ServeRequest();  // Returns false if the connection can take no more requests.
  // Each of these returns false if the connection failed or timed out.
  bool Receive(Clock::time_point deadline);
  bool Send(std::string_view bytes);
  bool Await(const std::function<void(Link::Done)>& start, Clock::time_point deadline);

  const HttpHandler& handler_;
  EventLoop loop_;
  Link link_;
  std::string received_;
  size_t moved_ = 0;  // The last read or write moved this many bytes.
  std::atomic<bool> ended_ = false;
  std::jthread thread_;
};

}  // namespace plimsoll
