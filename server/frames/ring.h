#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstring>
#include <optional>
#include <span>
#include <string_view>

// A ring of bytes in memory that two processes share; docs/gateway.md gives its layout.
//
// The other process may write anything anywhere at any time. So each end keeps its own position to
// itself, checks the other's before it uses it, and copies bytes out before anyone parses them.
// That is why this is not Boost's queue, which trusts both ends.
namespace plimsoll {

struct Ring {
  static constexpr size_t kBytes = size_t{256} << 10U;

  // Both count all the bytes so far. Each has a cache line of its own.
  alignas(64) std::atomic<uint64_t> written;
  alignas(64) std::atomic<uint64_t> read;
  alignas(64) std::array<char, kBytes> bytes;
};

// Each call gives the bytes that it moved, or nothing if the other end's position is impossible.
class RingReader {
 public:
  explicit RingReader(Ring& ring) : ring_(ring) {}

  bool has_news() const { return ring_.written != read_; }

  std::optional<size_t> Read(std::span<char> room) {
    const uint64_t waiting = ring_.written - read_;
    if (waiting > Ring::kBytes) return std::nullopt;
    const size_t count = std::min<size_t>(waiting, room.size());
    if (count == 0) return 0;
    const size_t begin = read_ % Ring::kBytes;
    const size_t first = std::min(count, Ring::kBytes - begin);
    std::memcpy(room.data(), &ring_.bytes[begin], first);
    std::memcpy(room.data() + first, ring_.bytes.data(), count - first);
    read_ += count;
    ring_.read = read_;
    return count;
  }

 private:
  Ring& ring_;
  uint64_t read_ = 0;
};

class RingWriter {
 public:
  explicit RingWriter(Ring& ring) : ring_(ring) {}

  bool has_news() const { return ring_.read != read_seen_; }

  std::optional<size_t> Write(std::string_view bytes) {
    // The reader's cache line is fetched only when the room that is known runs out.
    if (written_ - read_seen_ + bytes.size() > Ring::kBytes) {
      const uint64_t read = ring_.read;
      if (written_ - read > Ring::kBytes) return std::nullopt;
      read_seen_ = read;
    }
    const size_t count = std::min<size_t>(bytes.size(), Ring::kBytes - (written_ - read_seen_));
    if (count == 0) return 0;
    const size_t begin = written_ % Ring::kBytes;
    const size_t first = std::min(count, Ring::kBytes - begin);
    std::memcpy(&ring_.bytes[begin], bytes.data(), first);
    std::memcpy(ring_.bytes.data(), bytes.data() + first, count - first);
    written_ += count;
    ring_.written = written_;
    return count;
  }

 private:
  Ring& ring_;
  uint64_t written_ = 0;
  uint64_t read_seen_ = 0;
};

// What a session's two processes share.
struct RingPair {
  // An end sets its flag before it sleeps, and the other then wakes it through their socket.
  alignas(64) std::atomic<uint32_t> server_sleeps;
  alignas(64) std::atomic<uint32_t> client_sleeps;
  Ring to_server;
  Ring to_client;
};
static_assert(sizeof(RingPair) == 128 + (2 * (128 + Ring::kBytes)));

}  // namespace plimsoll
