#pragma once

#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/server/common/address.h"

namespace plimsoll {

// The servers that a client was given, and the contents of its TLS files.
struct Destination {
  std::vector<Address> servers;
  TlsTexts tls;
};

using ParseAddress = absl::StatusOr<Address> (*)(std::string_view);

// Parses an address, and refuses it if the token would leave loopback without TLS. An address that
// comes from a cluster's map must pass this check too.
absl::StatusOr<Address> ReadServer(std::string_view address, const ClientOptions& options,
                                   ParseAddress parse = Address::Parse);

// Parses addresses with commas between them, checks the token's form and reads the TLS files. It
// connects to nothing.
absl::StatusOr<Destination> ReadDestination(std::string_view addresses,
                                            const ClientOptions& options,
                                            ParseAddress parse = Address::Parse);

}  // namespace plimsoll
