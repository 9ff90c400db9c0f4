#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace plimsoll {

// A change of market carries the version that it must follow, so that all shards take one order.
inline constexpr std::string_view kFollowsHeader = "plimsoll-follows-market";

struct ServerPlace {
  std::string address;
  std::string gateway;  // may be empty

  bool operator==(const ServerPlace&) const = default;
};

// What a server knows of its cluster. It has no shards if the server stands alone.
struct ClusterMap {
  static constexpr size_t kMostAccounts = 2'000;  // in one question

  struct Shard {
    std::string name;
    ServerPlace primary;  // the last that was; empty if none has been
    std::vector<ServerPlace> servers;
  };
  // Of an account that was asked about. One that is not open goes where a new code would.
  struct Home {
    size_t shard = 0;
    bool open = false;
  };

  std::vector<Shard> shards;  // the oldest first
  std::vector<Home> homes;
  uint64_t moves_begun = 0;
  uint64_t moves_ended = 0;
};

}  // namespace plimsoll
