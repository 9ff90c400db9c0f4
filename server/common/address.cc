#include "plimsoll/server/common/address.h"

#include <arpa/inet.h>

#include "plimsoll/engine/core/text.h"

namespace plimsoll {

absl::StatusOr<Address> Address::Parse(std::string_view text) {
  const size_t colon = text.rfind(':');
  const std::string host = FoldCase(text.substr(0, colon));
  const bool bracketed = host.size() > 2 && host.starts_with('[') && host.ends_with(']');
  const bool well_formed =
      bracketed
          ? host.find_first_not_of("0123456789abcdef:.", 1) == host.size() - 1
          : !host.empty() && host.find_first_not_of("0123456789abcdefghijklmnopqrstuvwxyz.-_") ==
                                 std::string::npos;
  const int port = ParseDigits(text.substr(colon + 1)).value_or(-1);
  if (colon == std::string_view::npos || !well_formed || port < 0 || port > 65'535) {
    return BadInput("{} is not HOST:PORT, as in {}", Quote(text), kDefaultAddress);
  }
  return Address{host, port};
}

absl::StatusOr<Address> Address::ParseGateway(std::string_view text) {
  absl::StatusOr<Address> tcp = Parse(text);
  if (tcp.ok() || !text.starts_with(kSharedMemoryPrefix) || text == kSharedMemoryPrefix) return tcp;
  return Address{.path = std::string(text.substr(kSharedMemoryPrefix.size()))};
}

bool Address::IsLoopback() const {
  if (!path.empty()) return true;
  in_addr ipv4{};
  if (inet_pton(AF_INET, host.c_str(), &ipv4) == 1) return ntohl(ipv4.s_addr) >> 24U == 127;
  return host == "localhost" || host == "[::1]";
}

std::string Address::ToString() const {
  return path.empty() ? fmt::format("{}:{}", host, port) : std::string(kSharedMemoryPrefix) + path;
}

}  // namespace plimsoll
