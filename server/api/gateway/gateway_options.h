#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace plimsoll {

// With neither `listen` nor `shared_memory`, the server has no binary gateway.
struct GatewayOptions {
  bool is_on() const { return !listen.empty() || !shared_memory.empty(); }

  std::string listen;
  // A session that spins never sleeps, so it takes a whole core. Only one that has its core to
  // itself does so.
  bool spins = false;
  std::vector<int> cpus;  // Each session is pinned to one of these. With none, they run anywhere.
  // Clients on this host get their shared memory through a socket with this path and this mode.
  std::filesystem::path shared_memory;
  std::filesystem::perms shared_memory_mode =
      std::filesystem::perms::owner_read | std::filesystem::perms::owner_write;
};

}  // namespace plimsoll
