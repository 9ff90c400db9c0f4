#pragma once

#include <deque>
#include <functional>

#include "plimsoll/bench/local/child_process.h"
#include "plimsoll/server/common/durable_file.h"

namespace plimsoll {

// A port of loopback that stays reserved, so that a server can leave it and come back. Nobody
// listens there until one does.
class HeldPort {
 public:
  HeldPort();

  int number() const { return number_; }
  std::string address() const { return fmt::format("127.0.0.1:{}", number_); }
  int socket() const { return socket_.get(); }

 private:
  Descriptor socket_;
  int number_ = 0;
};

// Three NATS servers with JetStream, as one cluster on loopback.
class LocalNats {
 public:
  static constexpr size_t kServers = 3;
  // Returns the port that server `from` should dial to reach `port` of server `to`. A test uses
  // this to put a proxy between them.
  using Detour = std::function<int(size_t from, size_t to, int port)>;

  explicit LocalNats(
      const std::filesystem::path& folder,
      const Detour& detour = [](size_t /*from*/, size_t /*to*/, int port) { return port; });

  absl::Status AwaitReady();
  ChildProcess& server(size_t i) { return servers_[i]; }
  int port(size_t i) const { return ports_[i].number(); }
  std::string urls() const;

 private:
  std::array<HeldPort, kServers> ports_;
  std::array<HeldPort, kServers> route_ports_;
  HeldPort nowhere_;
  std::deque<ChildProcess> servers_;
};

}  // namespace plimsoll
