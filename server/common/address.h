#pragma once

#include <string>
#include <string_view>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

inline constexpr std::string_view kDefaultAddress = "127.0.0.1:7460";
inline constexpr std::string_view kSharedMemoryPrefix = "shm:";

// A host and a TCP port, as given on the command line, or the way to a gateway's shared memory.
struct Address {
  // Reads HOST:PORT, with an IPv6 host in square brackets.
  static absl::StatusOr<Address> Parse(std::string_view text);
  // Reads HOST:PORT, or shm:PATH.
  static absl::StatusOr<Address> ParseGateway(std::string_view text);

  // Judges by the text alone, and looks no name up: 127.x.x.x, [::1] and localhost are loopback.
  bool IsLoopback() const;
  std::string ToString() const;
  // Returns the host without an IPv6 address's brackets, as the resolver wants it.
  std::string BareHost() const {
    return host.starts_with('[') ? host.substr(1, host.size() - 2) : host;
  }

  std::string host;  // The host is in lower case, and keeps its brackets if it is IPv6.
  int port = 0;
  std::string path;  // This is set for shared memory, which has no host or port.
};

}  // namespace plimsoll
