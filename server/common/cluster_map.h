#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace plimsoll {

// A change of market carries this header, with the version of the market that it is to follow. A
// shard refuses the change if its own version differs, so all shards apply changes in one order.
inline constexpr std::string_view kFollowsHeader = "plimsoll-follows-market";

// The addresses at which clients reach one server, each as HOST:PORT.
struct ServerPlace {
  std::string address;  // for gRPC
  std::string gateway;  // for the binary gateway; empty if the server has none

  bool operator==(const ServerPlace&) const = default;
};

// The layout of a cluster, as a server tells it to a client that must route its calls. It has no
// shards if the server stands alone.
struct ClusterMap {
  static constexpr size_t kMostAccounts = 2'000;  // the most accounts that one call may locate

  struct Shard {
    std::string name;
    ServerPlace primary;  // the latest primary, which may have failed since; empty if none yet
    std::vector<ServerPlace> servers;
  };
  // Where an account is. For one that is not open, it is where a new code of that name would go.
  struct Home {
    size_t shard = 0;  // an index into `shards`
    bool open = false;
  };

  std::vector<Shard> shards;  // the oldest first
  std::vector<Home> homes;    // one for each account that was asked about, in that order
  // These count the moves of codes between shards. A client that gathers answers from all shards
  // compares them before and after, to learn whether a code may have been missed or seen twice.
  uint64_t moves_begun = 0;
  uint64_t moves_ended = 0;
};

}  // namespace plimsoll
