#pragma once

#include <sys/types.h>

#include <filesystem>
#include <memory>

#include "plimsoll/server/frames/byte_stream.h"

// A gateway's connection through shared memory. A client connects to a Unix socket, whose file's
// permissions say who may. The server hands it a segment that is for that session alone, and the
// frames then go through the segment's rings. The socket stays open, to wake an end that sleeps
// and to show when the other has died.
namespace plimsoll {

// Creates the socket's file, in place of one that a dead server has left, and listens.
absl::StatusOr<Descriptor> ListenAt(const std::filesystem::path& path, mode_t mode);

// The server's end of a connection that such a socket has accepted.
absl::StatusOr<std::unique_ptr<ByteStream>> OfferRings(Descriptor socket);

// What the server has handed to a client.
struct OfferedRings {
  Descriptor socket;
  Descriptor segment;
};
absl::StatusOr<OfferedRings> AskForRings(const std::filesystem::path& path,
                                         std::chrono::steady_clock::time_point deadline);
absl::StatusOr<std::unique_ptr<ByteStream>> AcceptRings(OfferedRings offered);

}  // namespace plimsoll
