#pragma once

#include <filesystem>
#include <string>

#include "plimsoll/clients/cpp/client.h"

namespace plimsoll {

// How a command reaches a server. The environment supplies what no flag gives.
struct ServerLink {
  bool empty() const { return addresses.empty(); }

  // Takes the addresses from $PLIMSOLL_SERVER, or the default loopback address if that is empty.
  void UseDefaultAddresses();

  std::string addresses;
  // If --server did not give the addresses, this sentence tells the user what did.
  std::string origin;
  // The token comes in a file, since the text of a flag would show in the list of processes.
  std::filesystem::path token_file;
  ClientOptions options = ClientOptions::FromEnvironment();
};

// An error from connecting ends with the link's `origin`, if it has one.
absl::StatusOr<Client> Connect(const ServerLink& link);

}  // namespace plimsoll
