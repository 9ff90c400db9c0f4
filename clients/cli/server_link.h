#pragma once

#include <filesystem>
#include <string>

#include "plimsoll/clients/cpp/client.h"

namespace plimsoll {

// How a command reaches a server. What no flag gives comes from the environment.
struct ServerLink {
  bool empty() const { return addresses.empty(); }

  std::string addresses;
  std::filesystem::path token_file;  // a flag's own text would show in the list of processes
  ClientOptions options = ClientOptions::FromEnvironment();
};

absl::StatusOr<Client> Connect(const ServerLink& link);

}  // namespace plimsoll
