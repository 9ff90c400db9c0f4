#pragma once

#include <chrono>
#include <filesystem>
#include <string>

#include "plimsoll/server/common/tls.h"

namespace plimsoll {

struct NatsOptions {
  // This lists nats://HOST:PORT, separated by commas. It is empty if there is no cluster.
  std::string urls;
  // The path of a NATS .creds file, or of a file that holds USER:PASSWORD or a token.
  std::filesystem::path credentials;
  TlsFiles tls;         // TLS is used if an authority is given.
  size_t replicas = 3;  // NATS keeps this many copies of each stream that this server makes.
};

struct ClusterOptions {
  NatsOptions nats;
  std::string shard;  // This server belongs to the shard of this name.
  // The lease that this server claims: how long standbys wait after its last entry before they take
  // over.
  std::chrono::milliseconds lease{1'500};
};

}  // namespace plimsoll
