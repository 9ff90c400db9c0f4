#pragma once

#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/server/common/address.h"

namespace plimsoll {

struct Destination {
  std::vector<Address> servers;
  TlsTexts tls;
};

// A token goes beyond loopback only under TLS, also to a server that another has named.
absl::StatusOr<Address> ReadServer(std::string_view address, const ClientOptions& options);

// Checks all that can be checked before anything is sent.
absl::StatusOr<Destination> ReadDestination(std::string_view addresses,
                                            const ClientOptions& options);

}  // namespace plimsoll
