#pragma once

#include <string>
#include <string_view>

#include "plimsoll/server/common/requests.h"
#include "plimsoll/server/frames/messages.h"

// This folder is the binary protocol of docs/gateway.md, shared by the gateway and its client. This
// file converts frames to and from bytes, using the field types in fields.h. A ByteStream
// carries them, over TCP, TLS or shared memory. link.h is the HTTP monitor's connection.
namespace plimsoll::frames {

// Version 2 differs only in a check and an order, which it lays out with just the fields that are
// given. It has room for every field of a deal.
enum class FrameVersion : uint8_t { kFixedSize = 1, kCompact = 2 };

inline constexpr size_t kHeaderBytes = 16;

struct Hello {
  std::string token;
  uint32_t silence_milliseconds = 0;
};

struct Welcome {
  uint32_t silence_milliseconds = 0;
};

struct Heartbeat {};

struct Failure {
  static Failure Of(const absl::Status& status);
  absl::Status ToStatus() const;

  uint32_t code = 0;
  std::string message;
};

struct Locate {
  AccountId account;
};

// The answer to Locate. Both fields are empty if the server is not in a cluster.
struct Location {
  static constexpr size_t kPrimaryBytes = 272;
  static constexpr size_t kServersBytes = 1'024;
  // Over shared memory, this stands for the server that answers.
  static constexpr std::string_view kThisConnection = "shm:";

  std::string primary;  // This is the gateway of the primary of the account's shard.
  std::string servers;  // These gateways, separated by commas, may be asked in future.
};

// A frame's kind is its place in this list, counted from 1, so a new kind goes at the end.
using Body =
    std::variant<Hello, Welcome, Heartbeat, Failure, OrderCheck, Order, Amendment, Cancellation,
                 Fill, Decision, CancelResult, TradeResult, Locate, Location, SessionTerms>;

struct Header {
  size_t size = 0;  // This counts the bytes of the whole frame, with its header.
  size_t kind = 0;
  Figures figures = Figures::kAll;
  uint64_t tag = 0;
  FrameVersion version = FrameVersion::kFixedSize;
};

// `bytes` must hold at least kHeaderBytes. After an error the start of the next frame is unknown,
// so the connection must be closed.
absl::StatusOr<Header> ReadHeader(std::string_view bytes);
// `frame` is the whole frame that `header` was read from. An error starts with the field at fault.
absl::Status ReadBody(const Header& header, std::string_view frame, Body& out);

// Adds a frame to the end of `out`. If a field does not fit, it fails and adds nothing. The frame
// is of version 1 wherever that can carry it, so that a server of an earlier release understands
// it.
absl::Status Append(const Body& body, uint64_t tag, std::string& out,
                    Figures figures = Figures::kAll);
// Does as Append, in the given version.
absl::Status AppendIn(FrameVersion version, const Body& body, uint64_t tag, std::string& out,
                      Figures figures = Figures::kAll);

}  // namespace plimsoll::frames
