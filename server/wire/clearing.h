#pragma once

#include <functional>
#include <vector>

#include "plimsoll/engine/input/market/market_bundle.h"
#include "plimsoll/server/wire/commands.h"

// Markets and statements are too long for one message, so they travel in parts. A `send` or
// `receive` callback moves one part, and returns false once the stream has closed.
namespace plimsoll::wire {

using ValueMap = google::protobuf::Map<std::string, v1::Decimal>;
void WriteValues(const NamedValues& values, ValueMap* out);
absl::Status ReadValues(const ValueMap& values, NamedValues& out);

// A bundle with no main file tells the server to keep the running market's files.
void SendMarket(const MarketChange& change, const MarketBundle& bundle,
                const std::function<bool(v1::MarketPage&)>& send);
absl::Status ReceiveMarket(const std::function<bool(v1::MarketPage&)>& receive,
                           MarketChange& change, MarketBundle& bundle);

// Returns false if the stream closed before the whole statement was sent.
bool SendStatement(const Statement& statement, const std::function<bool(v1::Statement&)>& send);
// Sends each part in the `statement` field of `response`.
template <typename Stream, typename Response>
bool SendStatement(const Statement& statement, Stream& stream, Response response) {
  return SendStatement(statement, [&](v1::Statement& part) {
    response.mutable_statement()->Swap(&part);
    return stream.Write(response);
  });
}

// Adds a part to the last statement if both are of the same account, or else starts a new one.
absl::Status Append(const v1::Statement& part, std::vector<Statement>& statements);

}  // namespace plimsoll::wire
