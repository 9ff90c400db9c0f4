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
  std::string address;  // The server takes gRPC calls here.
  std::string gateway;  // This is empty if the server has no binary gateway.

  bool operator==(const ServerPlace&) const = default;
};

// The layout of a cluster, as a server tells it to a client that must route its calls. It has no
// shards if the server stands alone.
struct ClusterMap {
  static constexpr size_t kMostAccounts = 2'000;  // One call may locate at most this many accounts.

  struct Shard {
    std::string name;
    // This is the latest primary, which may have failed since. It is empty if there has been none.
    ServerPlace primary;
    std::vector<ServerPlace> servers;
  };
  // Where an account is. For one that is not open, it is where a new code of that name would go.
  struct Home {
    size_t shard = 0;  // This is an index into `shards`.
    bool open = false;
  };

  std::vector<Shard> shards;  // The oldest shard comes first.
  std::vector<Home> homes;    // Each account that was asked about has one, in the same order.
  // These count the moves of codes between shards. A client that gathers answers from all shards
  // compares them before and after, to learn whether a code may have been missed or seen twice.
  uint64_t moves_begun = 0;
  uint64_t moves_ended = 0;
};

}  // namespace plimsoll
