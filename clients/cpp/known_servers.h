#pragma once

#include <absl/functional/function_ref.h>

#include <algorithm>
#include <chrono>
#include <span>
#include <string>
#include <vector>

#include "plimsoll/server/common/address.h"

namespace plimsoll {

// The servers of a cluster that a client has heard of, and the order in which to ask them for the
// map. They take turns, since a server that is cut off has an old map. It is not thread-safe.
class KnownServers {
 public:
  void Add(const std::string& address) {
    if (std::ranges::count(servers_, address, &Server::address) == 0) servers_.push_back({address});
  }

  // Puts the server behind the others for the next ten seconds.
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

// A healthy server says within this time where things are, and answers a ping.
inline constexpr std::chrono::milliseconds kQuickTimeout{1'000};

// Tries to make the server at `address` the client's first. With `cluster_only`, it must refuse a
// server that is not in a cluster.
using ProbeServer = absl::FunctionRef<absl::Status(
    const std::string& address, std::chrono::milliseconds timeout, bool cluster_only)>;

// How to tell that a probe timed out. gRPC says so in its status. A gateway's connection gives
// Unavailable for any failure, so there the clock must tell.
enum class SlowIf : uint8_t { kDeadlineExceeded, kTimeIsUp };

// Probes the servers in order, until one succeeds or fails in a way that `ends_search` accepts, and
// returns that status. Otherwise the error lists each server's failure.
//
// Any server of a cluster will do, so if there are several, a first round gives each only
// kQuickTimeout. A lone server has a book of its own, so it is not taken in that round if an
// earlier server was merely slow. A second round gives each server the whole `timeout`.
absl::Status FindFirstServer(std::span<const Address> servers, std::chrono::milliseconds timeout,
                             ProbeServer probe, SlowIf slow_if,
                             absl::FunctionRef<bool(const absl::Status&)> ends_search);

}  // namespace plimsoll
