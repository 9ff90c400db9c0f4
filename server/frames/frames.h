#pragma once

#include <string>
#include <string_view>

#include "plimsoll/server/frames/messages.h"

// The binary gateway's messages to and from their bytes, as docs/gateway.md lays them out.
namespace plimsoll::frames {

inline constexpr uint8_t kVersion = 1;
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

// Both are empty if the server stands alone.
struct Location {
  static constexpr size_t kPrimaryBytes = 272;
  static constexpr size_t kServersBytes = 1'024;

  std::string primary;  // the gateway of the account's shard
  std::string servers;  // gateways to ask in future, with commas
};

// A kind's number is its place here, from 1. More may come only at the end.
using Body =
    std::variant<Hello, Welcome, Heartbeat, Failure, OrderCheck, Order, Amendment, Cancellation,
                 Fill, Decision, CancelResult, TradeResult, Locate, Location>;

struct Header {
  size_t size = 0;  // of the whole frame
  size_t kind = 0;
  Figures figures = Figures::kAll;
  uint64_t tag = 0;
};

// Needs kHeaderBytes. After an error the bytes that follow cannot be told apart.
absl::StatusOr<Header> ReadHeader(std::string_view bytes);
// `frame` starts with that header, and has its size. An error names the field.
absl::Status ReadBody(const Header& header, std::string_view frame, Body& out);

// Adds nothing if a field does not fit.
absl::Status Append(const Body& body, uint64_t tag, std::string& out,
                    Figures figures = Figures::kAll);

}  // namespace plimsoll::frames
