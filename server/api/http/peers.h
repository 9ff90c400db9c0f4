#pragma once

#include <map>
#include <mutex>

#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/server/access/membership.h"

namespace plimsoll {

// The monitor's way to every shard. It asks with each visitor's own token, and so holds no rights
// of its own. Thread-safe.
class Peers {
 public:
  Peers(Membership& membership, TlsFiles tls) : membership_(membership), tls_(std::move(tls)) {}

  // The token must be the caller's.
  absl::StatusOr<Client> ClientFor(const std::string& token, const Caller& caller);

 private:
  Membership& membership_;
  const TlsFiles tls_;
  std::mutex mutex_;
  std::map<std::string, Client> clients_;  // by token
};

}  // namespace plimsoll
