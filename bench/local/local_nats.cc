#include "plimsoll/bench/local/local_nats.h"

#include <netinet/in.h>
#include <sys/socket.h>

namespace plimsoll {

HeldPort::HeldPort() : socket_(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
  sockaddr_in place{AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof(place);
  auto* any = reinterpret_cast<sockaddr*>(&place);
  PLIMSOLL_CHECK(socket_.get() >= 0);
  const int on = 1;
  setsockopt(socket_.get(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
  PLIMSOLL_CHECK(bind(socket_.get(), any, size) == 0 &&
                 getsockname(socket_.get(), any, &size) == 0);
  number_ = ntohs(place.sin_port);
}

LocalNats::LocalNats(const std::filesystem::path& folder, const Detour& detour) {
  // Debian's is not on an ordinary user's path.
  const std::string program =
      std::filesystem::exists("/usr/sbin/nats-server") ? "/usr/sbin/nats-server" : "nats-server";
  for (size_t i = 0; i < kServers; ++i) {
    std::string routes;
    for (size_t to = 0; to < kServers; ++to) {
      if (to != i)
        routes += fmt::format("{}nats://127.0.0.1:{}", routes.empty() ? "" : ",",
                              detour(i, to, route_ports_[to].number()));
    }
    const std::string name = fmt::format("n{}", i);
    // It advertises a closed port, or the others would find a way round a detour.
    servers_.emplace_back(
        std::vector<std::string>{program, "-a", "127.0.0.1", "-p", std::to_string(port(i)), "-n",
                                 name, "-js", "-sd", folder / name, "--cluster_name", "local",
                                 "--cluster", "nats://" + route_ports_[i].address(),
                                 "--cluster_advertise", nowhere_.address(), "--routes", routes},
        folder / (name + ".log"));
  }
}

absl::Status LocalNats::AwaitReady() {
  for (ChildProcess& one : servers_) PLIMSOLL_TRY(one.Await("Server is ready").status());
  return absl::OkStatus();
}

std::string LocalNats::urls() const {
  std::string all;
  for (const HeldPort& one : ports_)
    all += fmt::format("{}nats://{}", all.empty() ? "" : ",", one.address());
  return all;
}

}  // namespace plimsoll
