#pragma once

#include <algorithm>
#include <chrono>
#include <string>
#include <vector>

namespace plimsoll {

// The servers of a cluster that a client has heard of, and which to ask next where things are. They
// take turns, since one that is cut off has an old map. Not thread-safe.
class KnownServers {
 public:
  void Add(const std::string& address) {
    if (std::ranges::count(servers_, address, &Server::address) == 0) servers_.push_back({address});
  }

  // It is asked again only after a rest, or if all have failed.
  void NoteFailure(const std::string& address) {
    const auto found = std::ranges::find(servers_, address, &Server::address);
    if (found != servers_.end()) found->avoid_until = Clock::now() + kTimeToAvoid;
  }

  std::vector<std::string> InOrderToAsk() {
    std::ranges::rotate(servers_, servers_.begin() + 1);
    std::vector<Server> order = servers_;
    std::ranges::stable_sort(order, {}, [now = Clock::now()](const Server& one) {
      return std::max(one.avoid_until, now);
    });
    std::vector<std::string> addresses(order.size());
    std::ranges::transform(order, addresses.begin(), &Server::address);
    return addresses;
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::seconds kTimeToAvoid{10};

  struct Server {
    std::string address;
    Clock::time_point avoid_until;
  };

  std::vector<Server> servers_;
};

}  // namespace plimsoll
