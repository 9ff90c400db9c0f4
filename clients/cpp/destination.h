#pragma once

#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/server/common/address.h"

namespace plimsoll {

struct Destination {
  std::vector<Address> servers;
  TlsTexts tls;
};

// Checks all that can be checked before anything is sent.
absl::StatusOr<Destination> ReadDestination(std::string_view addresses,
                                            const ClientOptions& options);

}  // namespace plimsoll
