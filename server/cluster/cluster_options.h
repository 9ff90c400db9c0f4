#pragma once

#include <chrono>
#include <filesystem>
#include <string>

#include "plimsoll/server/common/tls.h"

namespace plimsoll {

struct NatsOptions {
  std::string urls;  // nats://HOST:PORT, with commas; empty for no cluster
  // A .creds file, or one that holds USER:PASSWORD or a token.
  std::filesystem::path credentials;
  TlsFiles tls;         // an authority turns TLS on
  size_t replicas = 3;  // of the streams that this server makes
};

struct ClusterOptions {
  NatsOptions nats;
  std::string shard;
  std::chrono::milliseconds lease{1'500};
};

}  // namespace plimsoll
