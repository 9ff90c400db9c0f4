#pragma once

#include <chrono>
#include <memory>
#include <span>
#include <string_view>

#include "plimsoll/server/common/address.h"
#include "plimsoll/server/common/durable_file.h"

namespace plimsoll {

// What a read or a write does if it can move no byte at once. kSleep and kSpin both give up after
// about ByteStream::kLongestWait.
enum class Waiting : uint8_t { kNot, kSleep, kSpin };

// One end of a gateway's connection, whatever carries it. Each call gives the number of bytes that
// it moved, which may be none. Every failure is Unavailable, and ends the stream. Not thread-safe.
class ByteStream {
 public:
  static constexpr std::chrono::milliseconds kLongestWait{50};

  ByteStream() = default;
  ByteStream(const ByteStream&) = delete;
  ByteStream& operator=(const ByteStream&) = delete;
  virtual ~ByteStream() = default;

  virtual absl::StatusOr<size_t> Read(std::span<char> room, Waiting waiting) = 0;
  // After a write of nothing, the next one must start with the same bytes.
  virtual absl::StatusOr<size_t> Write(std::string_view bytes, Waiting waiting) = 0;
};

// Turns errno into an Unavailable error.
absl::Status SocketError();
inline absl::Status ClosedByPeer() { return absl::UnavailableError("the other end has closed"); }

// Makes the calls on a socket block, each for ByteStream::kLongestWait at most.
void BlockBriefly(const Descriptor& socket);

std::unique_ptr<ByteStream> StreamOnSocket(Descriptor socket);

absl::StatusOr<Descriptor> ConnectByTcp(const Address& server,
                                        std::chrono::steady_clock::time_point deadline);

}  // namespace plimsoll
