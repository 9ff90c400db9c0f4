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

struct ConnectionLimits {
  size_t in_all = 0;
  size_t from_one_address = 0;
};

// Accepts connections, and closes at once those that are past the limits. gRPC's own listener has
// no such limit.
class Listener {
 public:
  // It owns the socket, which is ready for an event loop.
  using Take = std::function<void(int socket)>;

  static absl::StatusOr<std::unique_ptr<Listener>> Open(Address address, ConnectionLimits limits);

  Listener(Address address, ConnectionLimits limits)
      : address_(std::move(address)), limits_(limits) {}

  const Address& address() const { return address_; }  // with the port that it got
  void Start(Take take);                               // on a thread, until it is destroyed

 private:
  // Nobody tells us of a close, but then the descriptor no longer leads to this inode.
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
  std::map<int, Accepted> accepted_;
  std::jthread accepting_;
};

}  // namespace plimsoll
