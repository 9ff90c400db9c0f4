#pragma once

#include <fcntl.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include <map>

#include "plimsoll/server/common/durable_file.h"

namespace plimsoll {

// Remembers the sockets that gRPC has been given, so that a shutdown can cut them. gRPC closes a
// connection only once its last write has gone out, so a client that has stopped reading could
// otherwise keep the server from stopping. Not thread-safe.
class AcceptedSockets {
 public:
  void Add(int socket) { inodes_[socket] = InodeAt(socket); }

  // Ends the connections that are still open.
  void CutAll() const {
    for (const auto& [socket, inode] : inodes_) {
      // gRPC may close a socket at any moment, and its number may then be given to another.
      const Descriptor held(fcntl(socket, F_DUPFD_CLOEXEC, 0));
      if (held.get() >= 0 && InodeAt(held.get()) == inode) shutdown(held.get(), SHUT_RDWR);
    }
  }

 private:
  static ino_t InodeAt(int socket) {
    struct stat about{};
    return fstat(socket, &about) == 0 ? about.st_ino : 0;
  }

  std::map<int, ino_t> inodes_;
};

}  // namespace plimsoll
