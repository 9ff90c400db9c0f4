#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "plimsoll/server/cluster/cluster_options.h"
#include "plimsoll/server/common/address.h"

namespace plimsoll {

// Parses a comma-separated list of nats://HOST:PORT. The scheme is optional, and the port is 4222
// by default.
absl::StatusOr<std::vector<Address>> ParseNatsUrls(std::string_view urls);

// Sends requests over NATS and receives their replies, through one NATS server at a time.
// Thread-safe.
//
// It never reconnects by itself. A NATS server that is paused, or parted from the others, keeps its
// connections open. Only the caller can tell that no replies come, and it then calls SwitchServer.
class Bus {
 public:
  struct Reply {
    // The status is 0 for success, 404 for no such message, and 503 if nobody listens.
    int status = 0;
    std::string bytes;
    std::string stamp;  // A message that is read from a stream has its time here, in RFC 3339.
  };
  using Headers = std::vector<std::pair<const char*, std::string>>;
  // Receives a reply on the NATS library's thread. Calls never overlap. If the reply is lost, there
  // is no call.
  using Done = std::function<void(Reply)>;

  // Connects to the first of the servers that accepts it, and fails if none does.
  static absl::StatusOr<std::unique_ptr<Bus>> Open(const NatsOptions& options);

  struct Login;
  Bus(std::vector<Address> servers, std::unique_ptr<const Login> login);
  Bus(const Bus&) = delete;
  Bus& operator=(const Bus&) = delete;
  ~Bus();  // No Done is called after this returns.

  // Sends a request, and does not wait for the reply.
  absl::Status Send(const std::string& subject, std::string_view bytes, Done done,
                    const Headers& headers = {});
  // Sends a request, and waits for the reply. Returns Unavailable if none comes within `timeout`.
  absl::StatusOr<Reply> Ask(const std::string& subject, std::string_view bytes,
                            std::chrono::milliseconds timeout, const Headers& headers = {});
  // Connects to the next server in the list that accepts it. Replies that are still due on the old
  // connection are lost. If no server accepts, the old connection stays.
  absl::Status SwitchServer();

 private:
  struct Session;  // A session is one connection, with its subscription for replies.
  struct Replies;

  absl::StatusOr<std::shared_ptr<Session>> Connect(const Address& server) const;

  const std::vector<Address> servers_;
  const std::unique_ptr<const Login> login_;
  const std::shared_ptr<Replies> replies_;
  std::mutex switch_mutex_;
  size_t next_server_ = 0;
  std::mutex session_mutex_;
  std::shared_ptr<Session> session_;
};

}  // namespace plimsoll
