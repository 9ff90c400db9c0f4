#pragma once

#include <string>
#include <string_view>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

inline constexpr std::string_view kDefaultAddress = "127.0.0.1:7460";

struct Address {
  // Reads HOST:PORT, with an IPv6 host in square brackets.
  static absl::StatusOr<Address> Parse(std::string_view text);

  bool IsLoopback() const;
  std::string ToString() const;
  std::string BareHost() const {
    return host.starts_with('[') ? host.substr(1, host.size() - 2) : host;
  }

  std::string host;
  int port = 0;
};

}  // namespace plimsoll
