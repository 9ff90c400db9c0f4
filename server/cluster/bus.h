#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "plimsoll/server/cluster/cluster_options.h"
#include "plimsoll/server/common/address.h"

namespace plimsoll {

absl::StatusOr<std::vector<Address>> ParseNatsUrls(std::string_view urls);

// Requests over NATS, through one server at a time. Thread-safe.
//
// It does not leave the reconnecting to the library: a server that is paused, or parted from the
// others, keeps its connections, and only the user can tell that nothing comes of them.
class Bus {
 public:
  struct Reply {
    int status = 0;  // 404 for no such message, and 503 if nobody listens
    std::string bytes;
  };
  using Headers = std::vector<std::pair<const char*, std::string>>;
  // Called on the bus's own thread, one at a time. A reply that is lost calls nothing.
  using Done = std::function<void(Reply)>;

  // Fails unless some server lets it in.
  static absl::StatusOr<std::unique_ptr<Bus>> Open(const NatsOptions& options);

  struct Login;
  Bus(std::vector<Address> servers, std::unique_ptr<const Login> login);
  Bus(const Bus&) = delete;
  Bus& operator=(const Bus&) = delete;
  ~Bus();  // after it no Done is called

  absl::Status Send(const std::string& subject, std::string_view bytes, Done done,
                    const Headers& headers = {});
  absl::StatusOr<Reply> Ask(const std::string& subject, std::string_view bytes,
                            std::chrono::milliseconds timeout, const Headers& headers = {});
  // To the next server that answers.
  absl::Status SwitchServer();
  size_t servers() const { return servers_.size(); }

 private:
  struct Session;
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
