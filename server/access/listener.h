#pragma once

#include <sys/types.h>

#include <functional>
#include <map>
#include <memory>
#include <thread>
#include <vector>

#include "plimsoll/server/common/address.h"
#include "plimsoll/server/common/durable_file.h"

namespace plimsoll {

// The most connections that may be open at once: in total, and from any one IP address.
struct ConnectionLimits {
  size_t in_all = 0;
  size_t from_one_address = 0;
};

// Accepts connections, and at once closes any that would pass the limits. gRPC's own listener
// has no such limits.
class Listener {
 public:
  // Receives each accepted socket, which is non-blocking, and must close it.
  using Take = std::function<void(int socket)>;

  // Binds to every IP address of the host. With port 0, the system chooses a free port.
  static absl::StatusOr<std::unique_ptr<Listener>> Open(Address address, ConnectionLimits limits);

  Listener(Address address, ConnectionLimits limits)
      : address_(std::move(address)), limits_(limits) {}
  // Takes over a Unix socket that listens. There, each user counts as one address.
  Listener(Descriptor local, ConnectionLimits limits) : limits_(limits) {
    sockets_.push_back(std::move(local));
  }

  const Address& address() const { return address_; }  // Its port is the one really bound.
  // Starts a thread that accepts connections and calls `take`, until the listener is destroyed.
  void Start(Take take);

 private:
  // A connection that was handed out. Its owner does not report closing it, so the listener finds
  // that out by seeing that the descriptor no longer has this inode.
  struct Accepted {
    ino_t inode = 0;
    std::string peer;
  };

  absl::Status Bind();
  void Accept(int from, const Take& take);
  bool HasRoomFor(const std::string& peer) const;

  Address address_;
  const ConnectionLimits limits_;
  std::vector<Descriptor> sockets_;
  // The key is the descriptor. Closed connections are dropped only when a limit is reached.
  std::map<int, Accepted> accepted_;
  std::jthread accepting_;
};

}  // namespace plimsoll
